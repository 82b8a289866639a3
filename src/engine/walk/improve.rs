//! A short walk on behalf of another engine, which wants the best assignment on the way and not only a model.

use super::WalkRule;
use super::rule::Picker;
use super::state::State;
use crate::cnf::{Formula, Model, Occurrences};
use crate::engine::{Rng, Stop};

/// The ticks between two looks at the stop signal.
const POLL_TICKS: u64 = 500_000;

/// Walks from `start` for about `ticks`, and returns the first assignment with the fewest false clauses seen.
///
/// `formula` has no empty clause and no variable twice in a clause, and `start` covers its variables.
pub(crate) fn improve(formula: &Formula, start: &Model, ticks: u64, rng: &mut Rng, stop: &Stop) -> Model {
    let occurrences = Occurrences::new(formula);
    let mut state = State::new(formula, &occurrences, start);
    let picker = Picker::new(Some(WalkRule::Probsat), None, formula);
    let (mut best, mut fewest) = (start.clone(), state.false_count());
    // The flips since `best`, up to the length at which copying the assignment is cheaper than replaying them.
    let (mut trail, longest_trail) = (Vec::new(), start.variable_count() / 64 + 1);
    let mut next_poll = 0;
    while let Some(clause) = state.false_clause(rng).filter(|_| state.ticks() < ticks) {
        if state.ticks() >= next_poll {
            next_poll += POLL_TICKS;
            if stop.is_requested() {
                break;
            }
        }
        let lit = picker.pick(clause, &state, rng);
        state.make_true(lit);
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
    }
    best
}
