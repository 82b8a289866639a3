//! The two numberings of variables.
//!
//! *External* variables never change, so callers, proofs and other workers use them. *Internal* ones number what is
//! left of the formula, densely, and change whenever simplification has removed some.

use crate::cnf::{Equivalences, Lit, Var, VarMap};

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
    equivalences: Equivalences,
    /// For the positive literal of each external variable. One that is not its own representative counts as eliminated.
    bindings: Vec<Mapped>,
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
        let var = Var::new(self.bindings.len());
        self.equivalences.push(var);
        self.bindings.push(Mapped::Eliminated(Lit::FILLER));
        self.reactivate(var);
    }

    /// Binds an eliminated variable to the next internal one.
    pub(super) fn reactivate(&mut self, external: Var) {
        self.bindings[external.index()] =
            Mapped::Internal(Var::new(self.external.len()).positive());
        self.external.push(external);
    }

    #[inline]
    pub(crate) fn external(&self, internal: Lit) -> Lit {
        self.external[internal.var().index()].lit(internal.is_positive())
    }

    #[inline]
    pub(crate) fn resolve(&mut self, external: Lit) -> Mapped {
        let lit = self.equivalences.find(external);
        match self.bindings[lit.var().index()] {
            Mapped::Internal(internal) => Mapped::Internal(internal.negated_if(!lit.is_positive())),
            Mapped::Fixed(value) => Mapped::Fixed(value == lit.is_positive()),
            Mapped::Eliminated(_) => Mapped::Eliminated(lit),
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
            Mapped::Internal(_)
        )
    }

    pub(crate) fn bind_to_equivalent(&mut self, internal: Lit, equivalent: Lit) {
        self.bind_as_eliminated(internal.var());
        self.equivalences
            .replace(self.external(internal), self.external(equivalent));
    }

    /// Replaces an external literal that no clause holds by another, unless they are tied already.
    pub(crate) fn identify(&mut self, unused: Lit, equivalent: Lit) {
        if let Mapped::Eliminated(root) = self.resolve(unused)
            && self.equivalences.find(equivalent).var() != root.var()
        {
            self.equivalences.replace(root, equivalent);
        }
    }

    pub(crate) fn bind_as_eliminated(&mut self, internal: Var) {
        self.bind(internal, Mapped::Eliminated(Lit::FILLER));
    }

    fn bind(&mut self, internal: Var, binding: Mapped) {
        self.bindings[self.external[internal.index()].index()] = binding;
    }

    /// Binds the variables of `units` to their values, and numbers the internal variables that are left from 0.
    pub(super) fn compact(&mut self, units: &[Lit]) -> Renumbering {
        for unit in units {
            self.bind(unit.var(), Mapped::Fixed(unit.is_positive()));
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
