//! Solving under assumptions, with a fresh race for each call.

use std::time::Duration;

use crate::cnf::{Formula, Lit};
use crate::engine::Interrupt;
use crate::race::{Race, Verdict};

#[derive(Default)]
pub(super) struct Solver {
    formula: Formula,
    race: Race,
    assumed: Vec<Lit>,
}

impl Solver {
    pub(super) fn add_clause(&mut self, clause: &[Lit]) {
        self.formula.add_clause(clause);
    }

    pub(super) fn set_time_limit(&mut self, limit: Option<Duration>) {
        self.race.time_limit = limit;
    }

    pub(super) fn set_interrupt(&mut self, interrupt: Interrupt) {
        self.race.interrupt = interrupt;
    }

    pub(super) fn solve(&mut self, assumptions: &[Lit]) -> Verdict {
        let mut formula = self.formula.clone();
        assumptions.iter().for_each(|&lit| formula.add_clause(&[lit]));
        self.assumed = assumptions.to_vec();
        self.race.run(&formula).map_or(Verdict::Unknown, |outcome| outcome.verdict)
    }

    pub(super) fn failed_assumptions(&self) -> &[Lit] {
        &self.assumed
    }
}
