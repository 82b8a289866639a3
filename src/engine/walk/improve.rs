//! A short walk on behalf of another engine, which wants the best assignment on the way and not only a model.

use std::borrow::Cow;

use rand_xoshiro::rand_core::SeedableRng;

use super::index::{AnyIndex, Word, with_index};
use super::rule::Picker;
use super::walker::{Walk, Walker};
use crate::cnf::{Formula, Model};
use crate::engine::{Rng, Stop};

/// The ticks between two looks at the stop signal.
const POLL_TICKS: u64 = 500_000;

/// Walks from `start` for about `ticks`, and returns the first assignment with the fewest false clauses seen.
///
/// `formula` has no empty clause and no variable twice in a clause, and `start` covers its variables.
pub(crate) fn improve(formula: &Formula, start: &Model, ticks: u64, rng: &mut Rng, stop: &Stop) -> Model {
    with_index!(AnyIndex::new(Cow::Borrowed(formula)), |index| {
        let picker = Picker::probsat(1.0, index.lengths);
        best_on_the_way(Walker::new(&index, Some(start.clone()), picker, Rng::from_rng(rng)), ticks, stop)
    })
}

fn best_on_the_way<W: Word>(mut walker: Walker<'_, W>, ticks: u64, stop: &Stop) -> Model {
    let (mut best, mut fewest) = (walker.state.model().clone(), walker.state.false_count());
    // The flips since `best`, up to the length at which copying the assignment is cheaper than replaying them.
    let (mut trail, longest_trail) = (Vec::new(), best.variable_count() / 64 + 1);
    while fewest > 0 && walker.ticks() < ticks && !stop.is_requested() {
        walker.advance_observed(ticks.min(walker.ticks() + POLL_TICKS), u64::MAX, |lit, state| {
            if trail.len() < longest_trail {
                trail.push(lit);
            }
            if state.false_count() < fewest {
                fewest = state.false_count();
                if trail.len() == longest_trail {
                    best.clone_from(state.model());
                    trail.clear();
                }
                trail.drain(..).for_each(|lit| best.set(lit));
            }
        });
    }
    best
}
