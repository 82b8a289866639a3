//! Local search in the manner of WalkSAT: take a false clause, flip one of its variables, and repeat.
//!
//! A [`rule`] chooses the variable, mostly by its *break*: the number of clauses that the flip would falsify.
//! The members of a team share the occurrence index and the flip limit, and nothing else. A walk can find a
//! model, but can never show that there is none.

mod improve;
mod rule;
mod state;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use rand_xoshiro::rand_core::RngCore;

pub(crate) use improve::improve;
pub(crate) use rule::WalkRule;

use super::{Counters, Engine, Rng, Step, Task, Team};
use crate::cnf::{Model, Occurrences};
use rule::Picker;
use state::State;

/// The most flips between two looks at the stop signal and the shared flip limit.
const BATCH: u64 = 4096;

/// What users can choose about the walkers. The default is a mix tuned to the formula, with no limit.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct WalkOptions {
    pub(crate) rule: Option<WalkRule>,
    /// The probability of a random step, from 0 to 1. Without a rule, it selects [`WalkRule::Skc`].
    pub(crate) noise: Option<f64>,
    /// The flips that all members together may make.
    pub(crate) max_flips: Option<u64>,
}

pub(crate) struct WalkTeam<'a> {
    task: Task<'a>,
    options: WalkOptions,
    occurrences: OnceLock<Occurrences>,
    flips_left: AtomicU64,
}

impl<'a> WalkTeam<'a> {
    pub(crate) fn new(task: Task<'a>, options: WalkOptions) -> Self {
        let flips_left = AtomicU64::new(options.max_flips.unwrap_or(u64::MAX));
        Self { task, options, occurrences: OnceLock::new(), flips_left }
    }

    /// Takes up to `wanted` flips out of the team's allowance.
    fn claim_flips(&self, wanted: u64) -> u64 {
        let take = |left: u64| Some(left.saturating_sub(wanted));
        let (Ok(left) | Err(left)) = self.flips_left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take);
        left.min(wanted)
    }
}

impl Team for WalkTeam<'_> {
    fn member(&self, index: usize) -> Box<dyn Engine + '_> {
        let formula = self.task.formula;
        let mut rng = self.task.rng(index);
        let start = Model::from_fn(formula.variable_count(), |_| rng.next_u64() & 1 == 1);
        let state = State::new(formula, self.occurrences.get_or_init(|| Occurrences::new(formula)), &start);
        let picker = Picker::new(self.options.rule, self.options.noise, formula);
        Box::new(Walker { team: self, state, picker, rng, flips: 0, claimed: 0, granted: 0 })
    }

    fn member_bytes(&self) -> usize {
        let index = if self.occurrences.get().is_none() { self.task.formula.bytes() } else { 0 };
        index + State::bytes_for(self.task.formula)
    }
}

struct Walker<'t, 'a> {
    team: &'t WalkTeam<'a>,
    state: State<'t>,
    picker: Picker,
    rng: Rng,
    flips: u64,
    /// The flips taken from the team's allowance so far.
    claimed: u64,
    /// The ticks received so far.
    granted: u64,
}

impl Engine for Walker<'_, '_> {
    fn run(&mut self, ticks: u64) -> Step {
        self.granted = self.granted.saturating_add(ticks);
        while let Some(clause) = self.state.false_clause(&mut self.rng) {
            if self.state.ticks() >= self.granted {
                return Step::Paused;
            }
            if self.flips == self.claimed {
                if self.team.task.stop.is_requested() {
                    return Step::Paused;
                }
                self.claimed += self.team.claim_flips(BATCH);
                if self.flips == self.claimed {
                    return Step::GaveUp;
                }
            }
            self.state.make_true(self.picker.pick(clause, &self.state, &mut self.rng));
            self.flips += 1;
        }
        Step::Satisfied(self.state.model().clone())
    }

    fn counters(&self) -> Counters {
        vec![("flips", self.flips)]
    }

    fn bytes(&self) -> usize {
        State::bytes_for(self.team.task.formula)
    }
}

#[cfg(test)]
mod tests;
