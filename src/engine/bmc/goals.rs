//! Putting the goals of a circuit to a solver, one after another.
//!
//! The solver starts empty. It assumes one goal after another, the shallowest first, and gets their [`Cones`] from the
//! [`Supply`] as it goes. So it never propagates through gates that cannot matter yet, and each refuted goal is a unit
//! for the next. That pays while the goals fall at a steady rate. Where each is much harder than the last, it gains
//! nothing, and may never come to a goal that has a model. The solver then asks for any of the open goals at once.
//!
//! Invariant: all that the solver holds follows from the formula, so its proof needs no care.

use super::BmcTeam;
use super::supply::Supply;
use crate::cnf::Formula;
use crate::engine::cdcl::{Cdcl, Status};
use crate::engine::{Budget, Checkpoint, Counters, Engine, Outlook, Step, Team};
use crate::gates::Cones;

/// The cost of a variable in a walk over the circuit.
const WALKING_TICKS: usize = 100;
/// Beside the solver, a variable has a word in the order, a place, a representative and a flag.
const BYTES_PER_VARIABLE: usize = 13;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Question {
    /// The goal at this place is assumed.
    Goal(usize),
    /// Nothing is assumed, and a clause asks for one of the goals.
    AnyGoal,
    /// The solver holds all of the formula.
    Formula,
}

pub(super) struct Goals<'f> {
    team: &'f BmcTeam<'f>,
    solver: Cdcl,
    pub(super) supply: Supply<'f>,
    /// So many batches of extra clauses have been taken.
    seen_batches: usize,
    question: Option<Question>,
    /// So many of the first goals are false, and so many of the conjuncts are in the solver.
    closed: usize,
    asserted: usize,
    /// The ticks that search had used when the last of those goals was closed.
    closing_ticks: u64,
    /// The ticks that the solver may use in all.
    granted: u64,
}

impl<'f> Goals<'f> {
    /// `None` unless the first goal can do without much of the circuit, or if a stop is requested.
    pub(super) fn of(team: &'f BmcTeam<'_>) -> Option<Self> {
        let task = &team.task;
        let (mut peeling_ticks, mut budget) = (0, Budget::new(u64::MAX, task.stop));
        let cones = Cones::of(task.circuit(&mut peeling_ticks)?, || {
            budget.spend(WALKING_TICKS).is_ok()
        })?;
        if 100 * cones.goals.first()?.clauses
            > team.options.first_cone_share * cones.goals.last()?.clauses
        {
            return None;
        }
        let mut solver = Cdcl::without_clauses(
            task.formula,
            team.solver_options,
            task.rng(0),
            task.proof_writer(),
        );
        solver.charge(peeling_ticks + budget.spent());
        Some(Self {
            team,
            solver,
            supply: Supply::new(cones),
            seen_batches: 0,
            question: None,
            closed: 0,
            asserted: 0,
            closing_ticks: 0,
            granted: 0,
        })
    }

    /// Takes note of clauses that the formula implies.
    pub(super) fn note_implied(&mut self, clauses: &Formula) {
        self.solver.add_implied(&self.supply.note_implied(clauses));
    }

    /// Gives the solver every clause of the formula.
    fn load_formula(&mut self) {
        if self.question.replace(Question::Formula) != Some(Question::Formula) {
            self.solver.assume(&[]);
            self.supply.load_formula(&mut self.solver);
        }
    }

    fn choose_question(&mut self) {
        let count = self.supply.cones.goals.len();
        while self.closed < count && self.is_false(self.closed) {
            self.closed += 1;
            self.closing_ticks = self.solver.search_ticks();
        }
        let goal = Question::Goal(self.closed);
        if self.closed == count || self.solver.search_ticks() > self.allowance() {
            self.ask_for_any_goal();
        } else if self.question.replace(goal) != Some(goal) {
            self.load(self.closed);
            let lit = self.supply.cones.goals[self.closed].lit;
            self.solver
                .assume(self.supply.translate(&[lit]).unwrap_or_default());
        }
    }

    fn is_false(&mut self, place: usize) -> bool {
        let lits = self.supply.translate(&[self.supply.cones.goals[place].lit]);
        lits.is_some_and(|lits| {
            lits.iter()
                .all(|&lit| self.solver.fixed(lit) == Some(false))
        })
    }

    /// The ticks of search that single goals may take in all. A goal's cone grows with its place, so at a steady rate
    /// they grow with the square of the goals that are closed.
    fn allowance(&self) -> u64 {
        let literals = self.team.task.formula.literal_count() as u64;
        let done = self.closed as f64 / self.supply.cones.goals.len() as f64;
        let steady = (self.team.options.goal_reward * literals) as f64 * done * done;
        self.team.options.goal_patience * literals + (steady as u64).min(2 * self.closing_ticks)
    }

    fn ask_for_any_goal(&mut self) {
        self.question = Some(Question::AnyGoal);
        self.solver.assume(&[]);
        self.load(self.supply.cones.goals.len() - 1);
        let goals = Vec::from_iter(self.supply.cones.goals.iter().map(|goal| goal.lit));
        self.supply.add(&mut self.solver, &goals);
        self.solver.freeze(Vec::new());
    }

    /// Loads the cone of the goal at `place`, and asserts what the open goals have in common.
    fn load(&mut self, place: usize) {
        let cones = &self.supply.cones;
        if cones.goals[place].end > self.supply.end {
            // Each load costs a round of simplification, so small cones come together.
            let held = self.supply.loaded_clauses;
            let wanted = held + held * self.team.options.cone_growth / 100;
            let fitting = cones.goals.partition_point(|goal| goal.clauses <= wanted);
            let last = cones.goals[fitting.max(place + 1) - 1];
            let goals = cones.goals[self.closed..].iter().map(|goal| goal.lit);
            let conjuncts = cones.conjuncts[self.asserted..].iter().map(|&(_, lit)| lit);
            let roots = Vec::from_iter(goals.chain(conjuncts));
            self.supply
                .load(&mut self.solver, last, &roots, self.team.task.stop);
        }
        while let Some(&(after, lit)) = self.supply.cones.conjuncts.get(self.asserted)
            && after <= self.closed
        {
            self.asserted += 1;
            self.supply.add(&mut self.solver, &[lit]);
        }
    }
}

impl Engine for Goals<'_> {
    fn run(&mut self, ticks: u64) -> Step {
        for batch in self.team.extra_clauses.since(self.seen_batches) {
            self.seen_batches += 1;
            if batch.is_implied {
                self.solver.tracer().proof.rely_on(&batch.derivation);
                self.note_implied(&batch.clauses);
            }
        }
        let task = &self.team.task;
        self.granted = self.granted.saturating_add(ticks);
        while self.solver.ticks() < self.granted && !task.stop.is_requested() {
            if matches!(self.question, None | Some(Question::Goal(_))) {
                self.choose_question();
            }
            match self.solver.solve_until(self.granted, task.stop) {
                Status::Satisfied => {
                    let model = self.supply.simulate(&self.solver.model());
                    if task.formula.is_satisfied_by(&model) {
                        return Step::Satisfied(model);
                    }
                    // A representative may hold only where a goal does, and so hide that these inputs reach none.
                    self.load_formula();
                }
                Status::Refuted(failed) if failed.is_empty() => return Step::Refuted,
                Status::Refuted(_) | Status::Paused => {}
            }
        }
        Step::Paused
    }

    fn counters(&self) -> Counters {
        let mut counters = self.solver.counters();
        counters.push(("closed_goals", self.closed as u64));
        counters
    }

    fn bytes(&self) -> usize {
        self.solver.bytes() + BYTES_PER_VARIABLE * self.team.task.formula.variable_count()
    }

    fn shed_memory(&mut self) {
        self.solver.shed_memory();
    }

    /// A checkpoint must hold all of the formula.
    fn save(&mut self, checkpoint: &mut Checkpoint) -> bool {
        self.load_formula();
        if let Some(search) = self.solver.save() {
            checkpoint.search = Some(search.into());
        }
        true
    }

    fn outlook(&mut self) -> Outlook {
        self.team.outlook()
    }
}
