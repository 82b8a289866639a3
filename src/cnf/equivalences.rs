//! Classes of equivalent literals: a union-find with signs and path halving.

use super::{Lit, Var, VarMap};

/// For each variable, a literal that equals its positive one. That of a representative is its own.
#[derive(Clone, Default)]
pub(crate) struct Equivalences(VarMap<Lit>);

impl Equivalences {
    pub(crate) fn new(variables: usize) -> Self {
        Self(Var::first(variables).map(Var::positive).collect())
    }

    /// Adds the next variable, in a class of its own.
    pub(crate) fn push(&mut self, var: Var) {
        self.0.push(var.positive());
    }

    #[inline]
    fn parent(&self, lit: Lit) -> Lit {
        self.0[lit.var()].negated_like(lit)
    }

    /// The representative of `lit`.
    #[inline]
    pub(crate) fn find(&mut self, mut lit: Lit) -> Lit {
        while self.parent(lit) != lit {
            let beyond = self.parent(self.parent(lit));
            self.replace(lit, beyond);
            lit = beyond;
        }
        lit
    }

    /// For sets of plain numbers, each taken as a variable: the least member of the set, if only [`Self::join`] is used.
    pub(crate) fn least(&mut self, number: u32) -> u32 {
        self.find(Var::new(number as usize).positive()).code() / 2
    }

    pub(crate) fn join(&mut self, a: u32, b: u32) {
        let [a, b] = [a, b].map(|number| Lit::from_code(2 * self.least(number)));
        self.replace(a.max(b), a.min(b));
    }

    /// As [`Equivalences::find`], without shortening the path.
    pub(crate) fn root(&self, mut lit: Lit) -> Lit {
        while self.parent(lit) != lit {
            lit = self.parent(lit);
        }
        lit
    }

    /// Makes `lit` stand for `by`. To join two classes, both must be representatives.
    #[inline]
    pub(crate) fn replace(&mut self, lit: Lit, by: Lit) {
        self.0[lit.var()] = by.negated_like(lit);
    }
}
