//! A total assignment, one bit a variable. Invariant: the bits beyond `variables` are zero.

use std::fmt;

use super::{Lit, Var};
use crate::bits::{mask, put};

/// A truth value for every variable of a formula.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Model {
    words: Vec<u64>,
    variables: usize,
}

impl Model {
    /// The model that gives each of `variables` variables the same `value`.
    pub(crate) fn constant(variables: usize, value: bool) -> Self {
        let mut words = vec![mask(value); variables.div_ceil(64)];
        if let Some(last) = words.last_mut() {
            *last >>= variables.next_multiple_of(64) - variables;
        }
        Self { words, variables }
    }

    /// The model that makes just the variables of `lits` true: a set of them, at a bit each.
    pub(crate) fn naming<'a>(variables: usize, lits: impl IntoIterator<Item = &'a Lit>) -> Self {
        let mut named = Self::constant(variables, false);
        for lit in lits {
            named.set(lit.var().positive());
        }
        named
    }

    pub(crate) fn from_fn(variables: usize, mut value: impl FnMut(Var) -> bool) -> Self {
        let word = |start: usize| {
            let vars = (start..variables.min(start + 64)).map(Var::new);
            vars.fold(0, |word, var| {
                word | u64::from(value(var)) << (var.index() % 64)
            })
        };
        let words = (0..variables).step_by(64).map(word).collect();
        Self { words, variables }
    }

    /// Forgets all variables but the first `variables`.
    pub(crate) fn truncate(&mut self, variables: usize) {
        if variables < self.variables {
            *self = Self::from_fn(variables, |var| self.value(var));
        }
    }

    /// Makes `lit` true.
    #[inline]
    pub(crate) fn set(&mut self, lit: Lit) {
        debug_assert!(lit.var().index() < self.variables);
        put(&mut self.words, lit.var().index(), lit.is_positive());
    }

    /// The number of variables.
    pub fn variable_count(&self) -> usize {
        self.variables
    }

    /// The value of `var`. A variable that the formula does not have is false.
    #[inline]
    pub fn value(&self, var: Var) -> bool {
        self.words
            .get(var.index() / 64)
            .is_some_and(|word| word >> (var.index() % 64) & 1 == 1)
    }

    /// Whether `lit` is true.
    #[inline]
    pub fn holds(&self, lit: Lit) -> bool {
        self.value(lit.var()) == lit.is_positive()
    }

    pub(crate) fn satisfies(&self, clause: &[Lit]) -> bool {
        clause.iter().any(|&lit| self.holds(lit))
    }

    /// The true literal of each variable, in order.
    pub fn literals(&self) -> impl ExactSizeIterator<Item = Lit> + Clone {
        Var::first(self.variables).map(|var| var.lit(self.value(var)))
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.literals()).finish()
    }
}
