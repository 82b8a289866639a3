//! The two numberings of variables.
//!
//! *External* variables never change, so callers, proofs and other workers use them. *Internal* ones number what is
//! left of the formula, densely, and change whenever simplification has removed some.

use crate::cnf::{Lit, Var, VarMap};

/// What has become of an external variable.
#[derive(Clone, Copy)]
enum Binding {
    Internal(Var),
    Fixed(bool),
    /// Equivalent to this external literal.
    Same(Lit),
    Eliminated,
}

/// What an external literal stands for now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mapped {
    Internal(Lit),
    Fixed(bool),
    /// This external literal, whose variable was eliminated.
    Eliminated(Lit),
}

#[derive(Clone, Default)]
pub(crate) struct Mapping {
    external: Vec<Var>,
    bindings: Vec<Binding>,
}

impl Mapping {
    pub(crate) fn external_variables(&self) -> usize {
        self.bindings.len()
    }

    pub(super) fn internal_variables(&self) -> usize {
        self.external.len()
    }

    /// Makes a new external variable, bound to the next internal one.
    pub(super) fn add(&mut self) {
        self.bindings.push(Binding::Eliminated);
        self.reactivate(Var::new(self.bindings.len() - 1));
    }

    /// Binds an eliminated variable to the next internal one.
    pub(super) fn reactivate(&mut self, external: Var) {
        self.bindings[external.index()] = Binding::Internal(Var::new(self.external.len()));
        self.external.push(external);
    }

    #[inline]
    pub(crate) fn external(&self, internal: Lit) -> Lit {
        self.external[internal.var().index()].lit(internal.is_positive())
    }

    #[inline]
    pub(crate) fn resolve(&mut self, external: Lit) -> Mapped {
        let mut lit = external;
        loop {
            match self.bindings[lit.var().index()] {
                Binding::Internal(var) => return Mapped::Internal(var.lit(lit.is_positive())),
                Binding::Fixed(value) => return Mapped::Fixed(value == lit.is_positive()),
                Binding::Eliminated => return Mapped::Eliminated(lit),
                Binding::Same(next) => {
                    // Skipping a link on the way keeps chains of equivalences short.
                    if let Binding::Same(beyond) = self.bindings[next.var().index()] {
                        self.bindings[lit.var().index()] =
                            Binding::Same(beyond.negated_if(!next.is_positive()));
                    }
                    lit = next.negated_if(!lit.is_positive());
                }
            }
        }
    }

    /// The internal literals of those among `external` that are neither fixed nor eliminated.
    pub(crate) fn internal_literals(&mut self, external: impl Iterator<Item = Lit>) -> Vec<Lit> {
        let internal = |lit| match self.resolve(lit) {
            Mapped::Internal(internal) => Some(internal),
            _ => None,
        };
        external.filter_map(internal).collect()
    }

    /// Whether the internal variable still stands for its external one.
    pub(crate) fn is_bound(&self, internal: Var) -> bool {
        matches!(
            self.bindings[self.external[internal.index()].index()],
            Binding::Internal(_)
        )
    }

    pub(crate) fn bind_to_equivalent(&mut self, internal: Lit, equivalent: Lit) {
        self.bind(
            internal.var(),
            Binding::Same(
                self.external(equivalent)
                    .negated_if(!internal.is_positive()),
            ),
        );
    }

    /// Replaces an external literal that no clause holds by another, unless they are tied already.
    pub(crate) fn identify(&mut self, unused: Lit, equivalent: Lit) {
        if let Mapped::Eliminated(root) = self.resolve(unused)
            && !matches!(self.resolve(equivalent), Mapped::Eliminated(other) if other.var() == root.var())
        {
            self.bindings[root.var().index()] =
                Binding::Same(equivalent.negated_if(!root.is_positive()));
        }
    }

    pub(crate) fn bind_as_eliminated(&mut self, internal: Var) {
        self.bind(internal, Binding::Eliminated);
    }

    fn bind(&mut self, internal: Var, binding: Binding) {
        self.bindings[self.external[internal.index()].index()] = binding;
    }

    /// Binds the variables of `units` to their values, and numbers the internal variables that are left from 0.
    pub(super) fn compact(&mut self, units: &[Lit]) -> Renumbering {
        for unit in units {
            self.bind(unit.var(), Binding::Fixed(unit.is_positive()));
        }
        let mut renumbering = Renumbering {
            old: Vec::new(),
            new: VarMap::new(self.external.len(), None),
        };
        for var in Var::first(self.external.len()).filter(|&var| self.is_bound(var)) {
            renumbering.new[var] = Some(Var::new(renumbering.old.len()));
            renumbering.old.push(var);
        }
        let external = std::mem::take(&mut self.external);
        for old in &renumbering.old {
            self.reactivate(external[old.index()]);
        }
        renumbering
    }
}

/// A renumbering of the internal variables that keeps their order.
pub(crate) struct Renumbering {
    old: Vec<Var>,
    new: VarMap<Option<Var>>,
}

impl Renumbering {
    pub(crate) fn renamed(&self, old: Var) -> Option<Var> {
        self.new[old]
    }

    /// Moves a table's entries to the new names.
    pub(crate) fn apply<T: Copy>(&self, table: &mut VarMap<T>) {
        *table = self.old.iter().map(|&old| table[old]).collect();
    }
}

/// What has taken the place of an external literal: another, or itself, or a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Representative {
    Literal(Lit),
    Value(bool),
}

impl Representative {
    /// The clauses that tie `var` to this representative of its positive literal, with its own literal first.
    pub(crate) fn definition(self, var: Var) -> impl Iterator<Item = Vec<Lit>> {
        let own = var.positive();
        match self {
            Self::Literal(other) if other == own => Vec::new(),
            Self::Literal(other) => vec![vec![own, !other], vec![!own, other]],
            Self::Value(value) => vec![vec![var.lit(value)]],
        }
        .into_iter()
    }
}
