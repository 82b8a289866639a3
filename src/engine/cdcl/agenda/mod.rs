//! Solving a circuit goal by goal, as a bounded model checker solves a design step by step (Eén and Sörensson,
//! "Temporal Induction by Incremental SAT Solving", 2003), but from the clauses alone.
//!
//! The solver starts empty. It assumes one goal after another, the shallowest first, and gets their [`Cones`] from the
//! [`supply`] as it goes. So it never propagates through gates that cannot matter yet, and each refuted goal is a unit
//! for the next. That pays while the goals fall at a steady rate. Where each is much harder than the last, it gains
//! nothing, and may never come to a goal that has a model. The solver then asks for any of the open goals at once.
//!
//! Invariant: all that the solver holds follows from the formula, so its proof, and what it shares, need no care.

mod supply;
#[cfg(test)]
mod tests;

use super::instance::{Cdcl, Status};
use super::options::Options;
use super::store::Representative;
use crate::cnf::{Formula, Lit};
use crate::engine::{Budget, Step, Stop};
use crate::gates::{Cones, Goal, Peeling, is_pure_circuit};
use supply::Supply;

/// The cost of a variable in a walk over the circuit.
const WALKING_TICKS: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Question {
    /// The goal at this place is assumed.
    Goal(usize),
    /// Nothing is assumed, and a clause asks for one of the goals.
    AnyGoal,
    /// The solver holds all of the formula.
    Formula,
}

pub(super) struct Agenda<'f> {
    supply: Supply<'f>,
    options: Options,
    question: Option<Question>,
    /// So many of the first goals are false, and so many of the conjuncts are in the solver.
    closed: usize,
    asserted: usize,
    /// The ticks that search had used when the last of those goals was closed.
    closing_ticks: u64,
    /// The ticks that the solver may use in all, and those that finding the goals has cost and it has yet to pay.
    granted: u64,
    debt: u64,
}

impl<'f> Agenda<'f> {
    /// `None` unless the formula is a circuit, much of which its first goal can do without, or if a stop is requested.
    pub(super) fn of(formula: &'f Formula, options: Options, stop: &Stop) -> Option<Self> {
        if (formula.literals().len() as u64) < options.agenda_literals || !is_pure_circuit(formula)
        {
            return None;
        }
        let (mut peeling, mut budget) = (Peeling::new(formula, false), Budget::new(u64::MAX, stop));
        while peeling.step() {
            (!budget.is_spent(peeling.ticks)).then_some(())?;
        }
        let cones = Cones::of(&peeling.finish(), || budget.spend(WALKING_TICKS).is_ok())?;
        let [first, last] = [cones.goals.first()?, cones.goals.last()?]
            .map(|goal| cones.clauses_before(goal.end) as u64);
        (100 * first <= options.first_cone_share * last).then(|| Self {
            supply: Supply::new(cones),
            options,
            question: None,
            closed: 0,
            asserted: 0,
            closing_ticks: 0,
            granted: 0,
            debt: budget.spent(),
        })
    }

    pub(super) fn bytes(&self) -> usize {
        self.supply.bytes()
    }

    /// Takes note of clauses that the formula implies, and returns those that concern the solver now.
    pub(super) fn note_implied(&mut self, clauses: &Formula) -> Formula {
        self.supply.note_implied(clauses)
    }

    /// Takes note of another worker's unit, which the solver drops if it is yet to get the variable.
    pub(super) fn note_unit(&mut self, unit: Lit) {
        self.supply.note_unit(unit);
    }

    /// Works for about `ticks`, with a solver that had the formula's variables and no clause at the first call.
    pub(super) fn solve(&mut self, solver: &mut Cdcl, ticks: u64, stop: &Stop) -> Step {
        solver.charge(std::mem::take(&mut self.debt));
        self.granted = self.granted.saturating_add(ticks);
        while solver.ticks() < self.granted && !stop.is_requested() {
            if matches!(self.question, None | Some(Question::Goal(_))) {
                self.choose_question(solver, stop);
            }
            match solver.solve_until(self.granted, stop) {
                Status::Satisfied => {
                    let model = self.supply.simulate(solver);
                    if self.supply.cones.formula().is_satisfied_by(&model) {
                        return Step::Satisfied(model);
                    }
                    // A representative may hold only where a goal does, and so hide that these inputs reach none.
                    self.load_formula(solver);
                }
                Status::Refuted(failed) if failed.is_empty() => return Step::Refuted,
                Status::Refuted(_) | Status::Paused => {}
            }
        }
        Step::Paused
    }

    /// Gives the solver every clause of the formula.
    pub(super) fn load_formula(&mut self, solver: &mut Cdcl) {
        if self.question.replace(Question::Formula) != Some(Question::Formula) {
            solver.assume(&[]);
            self.supply.load_formula(solver);
        }
    }

    fn choose_question(&mut self, solver: &mut Cdcl, stop: &Stop) {
        let count = self.supply.cones.goals.len();
        while self.closed < count && self.is_false(solver, self.closed) {
            (self.closed, self.closing_ticks) = (self.closed + 1, solver.search_ticks());
        }
        let goal = Question::Goal(self.closed);
        if self.closed == count || solver.search_ticks() > self.allowance() {
            self.ask_for_any_goal(solver, stop);
        } else if self.question.replace(goal) != Some(goal) {
            self.load(solver, self.closed, stop);
            let lit = self.supply.cones.goals[self.closed].lit;
            solver.assume(self.supply.translate(&[lit]).unwrap_or_default());
        }
    }

    fn is_false(&mut self, solver: &mut Cdcl, place: usize) -> bool {
        match self
            .supply
            .representative(self.supply.cones.goals[place].lit)
        {
            Representative::Literal(lit) => solver.is_fixed_false(lit),
            Representative::Value(value) => !value,
        }
    }

    /// The ticks of search that single goals may take in all. A goal's cone grows with its place, so at a steady rate
    /// they grow with the square of the goals that are closed.
    fn allowance(&self) -> u64 {
        let cones = &self.supply.cones;
        let literals = cones.formula().literals().len() as u64;
        let done = self.closed as f64 / cones.goals.len() as f64;
        let steady = (self.options.goal_reward * literals) as f64 * done * done;
        self.options.goal_patience * literals + (steady as u64).min(2 * self.closing_ticks)
    }

    fn ask_for_any_goal(&mut self, solver: &mut Cdcl, stop: &Stop) {
        self.question = Some(Question::AnyGoal);
        solver.assume(&[]);
        self.load(solver, self.supply.cones.goals.len() - 1, stop);
        let goals = Vec::from_iter(self.supply.cones.goals.iter().map(|goal| goal.lit));
        self.supply.add(solver, &goals);
        solver.freeze(Vec::new());
    }

    /// Loads the cone of the goal at `place`, and asserts what the open goals have in common.
    fn load(&mut self, solver: &mut Cdcl, place: usize, stop: &Stop) {
        let cones = &self.supply.cones;
        if !self.supply.has_loaded(cones.goals[place].end) {
            // Each load costs a round of simplification, so small cones come together.
            let held = self.supply.loaded_clauses() as u64;
            let wanted = held + held * self.options.cone_growth / 100;
            let fits = |goal: &Goal| cones.clauses_before(goal.end) as u64 <= wanted;
            let fitting = cones.goals.partition_point(fits);
            let end = cones.goals[fitting.max(place + 1) - 1].end;
            let goals = cones.goals[self.closed..].iter().map(|goal| goal.lit);
            let conjuncts = cones.conjuncts[self.asserted..].iter().map(|&(_, lit)| lit);
            let roots = Vec::from_iter(goals.chain(conjuncts));
            self.supply.load(solver, end, &roots, stop);
        }
        while let Some(&(after, lit)) = self.supply.cones.conjuncts.get(self.asserted)
            && after <= self.closed
        {
            self.asserted += 1;
            self.supply.add(solver, &[lit]);
        }
    }
}
