//! Solving a circuit goal by goal, as a bounded model checker (BMC) solves a design step by step (Eén and Sörensson,
//! "Temporal Induction by Incremental SAT Solving", 2003), but from the clauses alone.
//!
//! The engine is a client of one incremental [`Cdcl`] solver, to which it puts its [`goals`]. It stands in for the first
//! worker of clause learning, which starts only if this engine finds no goals and gives up.

mod goals;
mod options;
mod supply;
#[cfg(test)]
mod tests;

pub(crate) use options::Options;

use super::cdcl::{self, Cdcl};
use super::{Checkpoint, Counters, Engine, ExtraClauses, Outlook, Step, Task, Team};
use goals::Goals;

pub(crate) struct BmcTeam<'a> {
    task: Task<'a>,
    options: Options,
    solver_options: cdcl::Options,
    extra_clauses: ExtraClauses,
}

impl<'a> BmcTeam<'a> {
    /// Whether goals are worth looking for. Hints and an earlier run say where to search instead.
    pub(crate) fn suits(task: &Task<'_>, checkpoint: &Checkpoint, options: &Options) -> bool {
        let is_steered = task.hints.has_phases()
            || !task.hints.preferred.is_empty()
            || checkpoint.search.is_some();
        options.goals
            && !is_steered
            && task.formula.literal_count() >= options.literals
            && task.features().circuit >= options.circuit
    }

    pub(crate) fn new(
        task: Task<'a>,
        mut options: Options,
        mut solver_options: cdcl::Options,
        extra_clauses: ExtraClauses,
    ) -> Self {
        if task.members > 1 {
            options.goal_patience *= options.team_patience;
            options.goal_reward *= options.team_patience;
        }
        solver_options.factor &= task.allows(crate::proof::ProofSystem::Extended);
        Self {
            task,
            options,
            solver_options,
            extra_clauses,
        }
    }
}

impl Team for BmcTeam<'_> {
    fn outlook(&self) -> Outlook {
        Outlook::Wants(1.0)
    }

    fn member(&self, index: usize) -> Box<dyn Engine + '_> {
        if index == 0
            && let Some(goals) = Goals::of(self)
        {
            return Box::new(goals);
        }
        Box::new(Idle)
    }

    fn member_bytes(&self) -> usize {
        Cdcl::bytes_for(self.task.formula)
    }
}

/// A member that has no goals to solve.
struct Idle;

impl Engine for Idle {
    fn run(&mut self, _ticks: u64) -> Step {
        Step::GaveUp
    }

    fn counters(&self) -> Counters {
        Counters::new()
    }

    fn bytes(&self) -> usize {
        0
    }
}
