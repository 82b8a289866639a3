//! Proof by cases, for a clause that follows by unit propagation under every assignment of a few variables.
//!
//! Once the clause is known for one value of a variable, propagation gives that variable the other, so the second
//! case needs no lemma of its own. That leaves one lemma for each subset of the variables: the clause, widened by
//! one literal of each. A *case* is such a subset as a number, with the first of fewer than 64 variables as its
//! highest bit. Each needs only higher ones, so the proof counts down to case 0, whose lemma is the clause itself.

use super::Options;
use crate::bits::ones;
use crate::cnf::Lit;

/// The cost of logging a lemma, and of deleting it.
pub(super) const LEMMA_TICKS: u64 = 200;

/// Whether a proof over so many variables stays checkable, when each lemma takes so many operations.
pub(super) fn is_checkable(variables: usize, operations: u64, options: &Options) -> bool {
    operations.max(1) <= options.checked_operations.unbounded_shr(variables as u32)
}

/// What the lemma of `case` has beside the clause. The `inputs` are a literal of each variable.
pub(super) fn literals(inputs: &[Lit], case: u64) -> impl Iterator<Item = Lit> {
    ones(case).map(|bit| inputs[inputs.len() - 1 - bit])
}

/// The cases whose lemmas only `case` needs.
pub(super) fn premises(inputs: &[Lit], case: u64) -> impl Iterator<Item = u64> {
    (0..inputs.len().min(case.trailing_zeros() as usize)).map(move |bit| case | 1 << bit)
}
