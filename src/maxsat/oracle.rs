//! A member's SAT solver. It holds the hard clauses, and has a literal for each soft clause that implies it.

use super::board::{Cost, Member, Solution};
use crate::cnf::{Formula, Lit, Model};
use crate::race::Race;
use crate::solver::Solver;

/// What a call costs for each assumption, and a model for each literal that is read, beside the solver's own ticks.
const LITERAL_TICKS: u64 = 12;

/// What loading a literal into the solver costs.
const LOADING_TICKS: u64 = 100;

pub(super) struct Oracle<'a> {
    pub(super) member: &'a Member<'a>,
    pub(super) solver: Solver,
    /// The clauses that the solver gets before its next call. New variables come from here too.
    pub(super) fresh: Formula,
    /// The literal of each soft clause.
    pub(super) softs: Vec<Lit>,
    own_ticks: u64,
}

impl<'a> Oracle<'a> {
    /// It waits for the turn in which loading is paid for, so that on a large problem flipping goes first. But
    /// the user's phases may be a good solution already, and it is the solver that follows them.
    pub(super) async fn new(member: &'a Member<'a>) -> Self {
        let board = member.board;
        let own_ticks = LOADING_TICKS * board.clauses.literal_count() as u64;
        if board.race.phases.is_empty() {
            member.wait_until(own_ticks).await;
        }
        let mut fresh = Formula::with_variables(board.clauses.variable_count());
        let mut clauses = board.clauses.clauses();
        let mut softs = Vec::new();
        for clause in clauses.by_ref().take(board.weights.len()) {
            if let &[lit] = clause {
                softs.push(lit);
            } else {
                let selector = fresh.add_variable();
                fresh.add_clause(&[clause, &[!selector]].concat());
                softs.push(selector);
            }
        }
        fresh.add_clauses(clauses);
        let mut solver = Solver::like(&Race {
            conflict_limit: None,
            seed: member.seed(),
            ..board.race.clone()
        });
        solver.turn_stop = Some(board.stop.clone());
        solver.take_hints(&board.race);
        Self {
            member,
            solver,
            fresh,
            softs,
            own_ticks,
        }
    }

    pub(super) fn ticks(&self) -> u64 {
        self.solver.ticks() + self.own_ticks
    }

    /// Counts the work of passing this many literals.
    pub(super) fn charge(&mut self, literals: usize) {
        self.own_ticks += LITERAL_TICKS * literals as u64;
    }

    /// Whether there is a model with `assumptions` true; `None` if that takes more than about `budget` ticks.
    pub(super) async fn ask(&mut self, assumptions: &[Lit], budget: u64) -> Option<bool> {
        self.charge(100 + assumptions.len() + self.fresh.literal_count());
        self.solver.add_formula(&self.fresh);
        self.fresh.clear();
        let start = self.ticks();
        let mut answer = self.solver.decide(assumptions);
        loop {
            if answer.is_none()
                || self.ticks()
                    > self.member.ticks.get() + self.member.board.race.tuning.maxsat.turn_ticks
            {
                self.member.pause(self.ticks(), self.solver.report()).await;
            }
            if answer.is_some() || self.ticks() - start >= budget {
                return answer;
            }
            answer = self.solver.resume();
        }
    }

    /// The model of the latest answer, if it has one that costs no more than `most`. The board gets to see it.
    pub(super) fn solution(&mut self, most: Cost) -> Option<Solution> {
        let (board, mut cost) = (self.member.board, 0);
        // This ends it where there is no model.
        self.solver.value(Lit::FILLER)?;
        self.charge(board.weights.len() + board.clauses.variable_count());
        let mut holds = |lit| self.solver.value(lit) == Some(true);
        for (weight, clause) in board.weights.iter().zip(board.clauses.clauses()) {
            if !clause.iter().any(|&lit| holds(lit)) {
                cost += weight;
            }
        }
        let model = (cost <= most)
            .then(|| Model::from_fn(board.clauses.variable_count(), |var| holds(var.positive())))?;
        Some(Solution { model, cost }).inspect(|solution| board.offer(solution))
    }
}
