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

use std::sync::Arc;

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
            && task.formula.literals().len() >= options.literals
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
        Box::new(Member {
            team: self,
            is_first: index == 0,
            search: None,
            seen_batches: 0,
        })
    }

    fn member_bytes(&self) -> usize {
        Cdcl::bytes_for(self.task.formula)
    }
}

struct Member<'t> {
    team: &'t BmcTeam<'t>,
    is_first: bool,
    search: Option<Goals<'t>>,
    seen_batches: usize,
}

impl Engine for Member<'_> {
    fn run(&mut self, ticks: u64) -> Step {
        let team = self.team;
        if self.search.is_none() && self.is_first {
            self.search = Goals::of(&team.task, team.options, team.solver_options);
        }
        let Some(search) = &mut self.search else {
            return Step::GaveUp;
        };
        for batch in team.extra_clauses.since(self.seen_batches) {
            self.seen_batches += 1;
            if batch.is_implied {
                search.solver.tracer().rely_on(&batch.derivation);
                search.note_implied(&batch.clauses);
            }
        }
        search.solve(ticks, team.task.stop)
    }

    fn counters(&self) -> Counters {
        self.search
            .as_ref()
            .map(Goals::counters)
            .unwrap_or_default()
    }

    fn bytes(&self) -> usize {
        self.search.as_ref().map_or(0, Goals::bytes)
    }

    fn shed_memory(&mut self) {
        if let Some(search) = &mut self.search {
            search.solver.shed_memory();
        }
    }

    /// A checkpoint must hold all of the formula.
    fn save(&mut self, checkpoint: &mut Checkpoint) -> bool {
        let Some(search) = &mut self.search else {
            return false;
        };
        search.load_formula();
        checkpoint.search = search
            .solver
            .save()
            .map(Arc::new)
            .or(checkpoint.search.take());
        true
    }

    fn outlook(&mut self) -> Outlook {
        self.team.outlook()
    }
}
