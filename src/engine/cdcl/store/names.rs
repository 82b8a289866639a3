//! The two numberings of variables.
//!
//! *Outer* variables never change, so callers, proofs and other workers use them. *Inner* ones number what is
//! left of the formula, densely, and change whenever simplification has removed some.

use crate::cnf::{Lit, Var, VarMap};

/// What has become of an outer variable.
#[derive(Clone, Copy)]
enum Binding {
    Inner(Var),
    Fixed(bool),
    /// Equivalent to this outer literal.
    Same(Lit),
    Eliminated,
}

/// What an outer literal stands for now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Inner(Lit),
    Fixed(bool),
    /// This outer literal, whose variable was eliminated.
    Eliminated(Lit),
}

#[derive(Clone, Default)]
pub(crate) struct Names {
    outer: Vec<Var>,
    bindings: Vec<Binding>,
}

impl Names {
    pub(crate) fn outer_variables(&self) -> usize {
        self.bindings.len()
    }

    pub(super) fn inner_variables(&self) -> usize {
        self.outer.len()
    }

    /// Makes a new outer variable, bound to the next inner one.
    pub(super) fn add(&mut self) {
        self.bindings.push(Binding::Eliminated);
        self.revive(Var::new(self.bindings.len() - 1));
    }

    /// Binds an eliminated variable to the next inner one.
    pub(super) fn revive(&mut self, outer: Var) {
        self.bindings[outer.index()] = Binding::Inner(Var::new(self.outer.len()));
        self.outer.push(outer);
    }

    #[inline]
    pub(crate) fn outer(&self, inner: Lit) -> Lit {
        self.outer[inner.var().index()].lit(inner.is_positive())
    }

    #[inline]
    pub(crate) fn meaning(&mut self, outer: Lit) -> Meaning {
        let mut lit = outer;
        loop {
            match self.bindings[lit.var().index()] {
                Binding::Inner(var) => return Meaning::Inner(var.lit(lit.is_positive())),
                Binding::Fixed(value) => return Meaning::Fixed(value == lit.is_positive()),
                Binding::Eliminated => return Meaning::Eliminated(lit),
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

    /// The inner literals of those among `outer` that are neither fixed nor eliminated.
    pub(crate) fn inner_literals(&mut self, outer: impl Iterator<Item = Lit>) -> Vec<Lit> {
        let inner = |lit| match self.meaning(lit) {
            Meaning::Inner(inner) => Some(inner),
            _ => None,
        };
        outer.filter_map(inner).collect()
    }

    /// Whether the inner variable still stands for its outer one.
    pub(crate) fn is_bound(&self, inner: Var) -> bool {
        matches!(
            self.bindings[self.outer[inner.index()].index()],
            Binding::Inner(_)
        )
    }

    pub(crate) fn bind_to_equivalent(&mut self, inner: Lit, equivalent: Lit) {
        self.bind(
            inner.var(),
            Binding::Same(self.outer(equivalent).negated_if(!inner.is_positive())),
        );
    }

    /// Replaces an outer literal that no clause holds by another, unless they are tied already.
    pub(crate) fn identify(&mut self, unused: Lit, equivalent: Lit) {
        if let Meaning::Eliminated(root) = self.meaning(unused)
            && !matches!(self.meaning(equivalent), Meaning::Eliminated(other) if other.var() == root.var())
        {
            self.bindings[root.var().index()] =
                Binding::Same(equivalent.negated_if(!root.is_positive()));
        }
    }

    pub(crate) fn bind_as_eliminated(&mut self, inner: Var) {
        self.bind(inner, Binding::Eliminated);
    }

    fn bind(&mut self, inner: Var, binding: Binding) {
        self.bindings[self.outer[inner.index()].index()] = binding;
    }

    /// Binds the variables of `units` to their values, and numbers the inner variables that are left from 0.
    pub(super) fn compact(&mut self, units: &[Lit]) -> Survivors {
        units
            .iter()
            .for_each(|unit| self.bind(unit.var(), Binding::Fixed(unit.is_positive())));
        let mut survivors = Survivors {
            old: Vec::new(),
            new: VarMap::new(self.outer.len(), None),
        };
        for var in Var::first(self.outer.len()).filter(|&var| self.is_bound(var)) {
            survivors.new[var] = Some(Var::new(survivors.old.len()));
            survivors.old.push(var);
        }
        let outer = std::mem::take(&mut self.outer);
        for old in &survivors.old {
            self.revive(outer[old.index()]);
        }
        survivors
    }
}

/// A renumbering of the inner variables that keeps their order.
pub(crate) struct Survivors {
    old: Vec<Var>,
    new: VarMap<Option<Var>>,
}

impl Survivors {
    pub(crate) fn new_name(&self, old: Var) -> Option<Var> {
        self.new[old]
    }

    /// Moves a table's entries to the new names.
    pub(crate) fn apply<T: Copy>(&self, table: &mut VarMap<T>) {
        *table = self.old.iter().map(|&old| table[old]).collect();
    }
}

/// What has taken the place of an outer literal: another, or itself, or a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum StandIn {
    Literal(Lit),
    Value(bool),
}

impl StandIn {
    /// The clauses that tie `var` to this stand-in of its positive literal, with its own literal first.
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
