//! A set of literals for the clause at hand: a mark for each literal, and a list by which the marks are cleared again.

use std::ops::Deref;

use super::Lit;

/// As a slice, it is its literals in the order in which they came. It grows to the highest of them.
#[derive(Default)]
pub(crate) struct LitSet {
    literals: Vec<Lit>,
    marks: Vec<bool>,
}

impl LitSet {
    #[inline]
    pub(crate) fn has(&self, lit: Lit) -> bool {
        self.marks.get(lit.index()) == Some(&true)
    }

    #[inline]
    pub(crate) fn insert(&mut self, lit: Lit) {
        if lit.index() >= self.marks.len() {
            self.marks.resize(lit.index() + 1, false);
        }
        if !std::mem::replace(&mut self.marks[lit.index()], true) {
            self.literals.push(lit);
        }
    }

    /// Makes the set hold just `literals`.
    pub(crate) fn assign(&mut self, literals: &[Lit]) {
        self.truncate(0);
        for &lit in literals {
            self.insert(lit);
        }
    }

    /// Keeps the first `length` literals.
    pub(crate) fn truncate(&mut self, length: usize) {
        for lit in self.literals.drain(length..) {
            self.marks[lit.index()] = false;
        }
    }
}

impl Deref for LitSet {
    type Target = [Lit];

    fn deref(&self) -> &[Lit] {
        &self.literals
    }
}
