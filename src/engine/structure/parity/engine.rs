//! The XOR search as an engine of the race. It works first, and pays afterwards.

use super::Search;
use crate::engine::{Budget, Counters, Engine, Outlook, Rng, Step, Task};

/// One attempt cannot be paused, so it ends after this many ticks.
const LONGEST_ATTEMPT: u64 = 50_000_000;

pub(crate) struct XorEngine<'a> {
    task: Task<'a>,
    search: Box<Search>,
    rng: Rng,
    /// The share that it wants, and for how many ticks.
    claim: (f64, u64),
    granted: u64,
    spent: u64,
}

impl<'a> XorEngine<'a> {
    pub(crate) fn new(task: Task<'a>, search: Box<Search>, claim: (f64, u64)) -> Self {
        Self {
            rng: task.rng(0),
            task,
            search,
            claim,
            granted: 0,
            spent: 0,
        }
    }
}

impl Engine for XorEngine<'_> {
    fn run(&mut self, ticks: u64) -> Step {
        self.granted = self.granted.saturating_add(ticks);
        while self.spent < self.granted && !self.task.stop.is_requested() {
            let mut budget = Budget::new(LONGEST_ATTEMPT, self.task.stop);
            let step = self.search.advance(&mut self.rng, &mut budget);
            self.spent += 1 + budget.spent();
            match step {
                Step::Paused => {}
                Step::Satisfied(mut model) => {
                    self.task.formula.settle_xor_helpers(&mut model);
                    return Step::Satisfied(model);
                }
                // The search logs nothing, so others must refute the formula again.
                Step::Refuted if self.task.proof.is_some() => return Step::GaveUp,
                step => return step,
            }
        }
        Step::Paused
    }

    fn counters(&self) -> Counters {
        vec![("ticks", self.spent)]
    }

    fn bytes(&self) -> usize {
        2 * self.task.formula.bytes()
    }

    fn outlook(&mut self) -> Outlook {
        match self.claim {
            (share, ticks) if self.granted < ticks => Outlook::Wants(share),
            _ => Outlook::Unknown,
        }
    }
}
