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
    external: VarMap<Var>,
    equivalences: Equivalences,
    /// For the positive literal of each external variable. One that is not its own representative counts as eliminated.
    bindings: VarMap<Mapped>,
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
        let var = self.bindings.push(Mapped::Eliminated(Lit::FILLER));
        self.equivalences.push(var);
        self.reactivate(var);
    }

    /// Binds an eliminated variable to the next internal one, which it returns.
    pub(super) fn reactivate(&mut self, external: Var) -> Var {
        let internal = self.external.push(external);
        self.bindings[external] = Mapped::Internal(internal.positive());
        internal
    }

    #[inline]
    pub(crate) fn external(&self, internal: Lit) -> Lit {
        self.external[internal.var()].with_sign_of(internal)
    }

    #[inline]
    pub(crate) fn resolve(&mut self, external: Lit) -> Mapped {
        let lit = self.equivalences.find(external);
        match self.bindings[lit.var()] {
            Mapped::Internal(internal) => Mapped::Internal(internal.negated_like(lit)),
            Mapped::Fixed(value) => Mapped::Fixed(value == lit.is_positive()),
            Mapped::Eliminated(_) => Mapped::Eliminated(lit),
        }
    }

    /// The internal literals of those among `external` that are neither fixed nor eliminated.
    pub(crate) fn internal_literals(&mut self, external: &[Lit]) -> Vec<Lit> {
        let internal = |&lit| match self.resolve(lit) {
            Mapped::Internal(internal) => Some(internal),
            _ => None,
        };
        external.iter().filter_map(internal).collect()
    }

    /// Whether the internal variable still stands for its external one.
    pub(crate) fn is_bound(&self, internal: Var) -> bool {
        matches!(self.bindings[self.external[internal]], Mapped::Internal(_))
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
        self.bindings[self.external[internal]] = binding;
    }

    /// Binds the variables of `units` to their values, and numbers the internal variables that are left from 0.
    pub(super) fn compact(&mut self, units: &[Lit]) -> Renumbering {
        for unit in units {
            self.bind(unit.var(), Mapped::Fixed(unit.is_positive()));
        }
        let old = Vec::from_iter(Var::first(self.external.len()).filter(|&var| self.is_bound(var)));
        let external = std::mem::take(&mut self.external);
        let mut new = VarMap::new(external.len(), None);
        for &var in &old {
            new[var] = Some(self.reactivate(external[var]));
        }
        Renumbering { old, new }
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
