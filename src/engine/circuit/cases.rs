//! Proof by cases, for a clause that follows by unit propagation under every assignment of a few variables.
//!
//! Once the clause is known for one value of a variable, propagation gives that variable the other, so the second
//! case needs no lemma of its own. That leaves one lemma for each subset of the variables: the clause, widened by
//! their positive literals. With the first variable as the highest bit, each subset needs only higher numbers.

use super::Options;
use crate::bits::ones;
use crate::cnf::{Lit, Var};

/// The cost of logging a lemma, and of deleting it.
pub(super) const LEMMA_TICKS: u64 = 200;
/// Whether a proof over so many variables stays checkable, when each lemma takes so many operations.
pub(super) fn is_checkable(variables: usize, operations: u64, options: &Options) -> bool {
    operations.max(1) <= options.checked_operations.unbounded_shr(variables as u32)
}

/// A subset of the variables.
#[derive(Clone, Copy)]
pub(super) struct Case<'v> {
    variables: &'v [Var],
    number: u64,
}

impl<'v> Case<'v> {
    /// The case whose lemma comes first. There must be fewer than 64 variables.
    pub(super) fn first(variables: &'v [Var]) -> Self {
        let number = (1 << variables.len()) - 1;
        Self { variables, number }
    }

    /// The last case is the empty one, whose lemma is the clause itself.
    pub(super) fn next(self) -> Option<Self> {
        let number = self.number.checked_sub(1)?;
        Some(Self { number, ..self })
    }

    /// How many cases follow this one.
    pub(super) fn later(self) -> u64 {
        self.number
    }

    /// What its lemma has beside the clause.
    pub(super) fn literals(self) -> impl Iterator<Item = Lit> {
        ones(self.number).map(|bit| self.variables[self.variables.len() - 1 - bit].positive())
    }

    /// The cases whose lemmas only this one needs.
    pub(super) fn premises(self) -> impl Iterator<Item = Self> {
        let free = (self.number.trailing_zeros() as usize).min(self.variables.len());
        (0..free).map(move |bit| Self {
            number: self.number | 1 << bit,
            ..self
        })
    }
}
