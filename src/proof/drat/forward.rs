//! The forward pass: replaying a proof, unchecked, until unit propagation alone finds a conflict.
//!
//! Each literal that propagation fixes on the way gets a unit clause of its own, so the clause that implied it may
//! be deleted like any other. Deleting a unit clause is ignored, which is sound because the unit then also stays a
//! partner for RAT lemmas. A clause that is true when it arrives can never propagate, and stays absent.

use rustc_hash::FxHashMap;

use super::clauses::{ClauseRef, State};
use super::justify::Justifier;
use super::propagate::Propagator;
use super::witness::{Witness, split_at_pivot};
use crate::cnf::{Formula, Lit, LitSet};
use crate::proof::read::{Action, StepReader};
use crate::proof::variables::VariableMap;
use crate::proof::{CheckError, Flaw, Format, MOST_IDLE_STEPS, Rejection, Shown, poll};

/// A change to the clauses or the trail, which the backward pass undoes.
#[derive(Clone, Copy)]
pub(super) enum Event {
    Added {
        lemma: ClauseRef,
        pivot: Lit,
        step: u64,
    },
    Deleted(ClauseRef),
    /// The next literal of the trail was implied by this clause.
    Fixed(ClauseRef),
}

#[derive(Default)]
pub(super) struct Replay {
    pub(super) variables: VariableMap,
    pub(super) propagator: Propagator,
    pub(super) justifier: Justifier,
    pub(super) history: Vec<Event>,
    /// Those of the lemmas in the history.
    pub(super) witnesses: FxHashMap<ClauseRef, Witness>,
    /// The input's clauses that were stored without their repeated literals.
    pub(super) shortened: Vec<ClauseRef>,
    /// The clause at hand, without repeats.
    pub(super) clause: LitSet,
    pub(super) witness: Option<Witness>,
    /// How many steps in a row have deleted no clause, and added none that is new.
    idle_steps: usize,
}

impl Replay {
    /// Replays `formula` and then `proof`, up to the first clause that is false. Shows `audit` each step beforehand.
    pub(super) fn run(
        &mut self,
        formula: &Formula,
        mut proof: StepReader<'_>,
        format: Format,
        stop: &dyn Fn() -> bool,
        mut audit: impl FnMut(&mut Self, Action) -> Result<(), Flaw>,
    ) -> Result<ClauseRef, CheckError> {
        self.variables = VariableMap::new(formula);
        let mut conflict = self.load(formula, stop)?;
        self.justifier.input_variables = self.variables.count();
        let mut numbers = Vec::new();
        loop {
            if let Some(conflict) = conflict {
                return Ok(conflict);
            }
            poll(stop)?;
            let action = proof.drat_step(&mut numbers)?.ok_or(match proof.steps {
                0 => Rejection::Empty,
                _ => Rejection::NoConflict,
            })?;
            self.idle_steps += 1;
            if self.idle_steps > MOST_IDLE_STEPS + formula.clause_count() {
                return Err(CheckError::Idle);
            }
            let mut clause = &numbers[..];
            self.witness = None;
            // A witness of the pivot alone is that of RAT.
            if action == Action::Add
                && format == Format::Dsr
                && let (lemma, witness @ [_, _, ..]) = split_at_pivot(clause)
            {
                let witness = Witness::read(witness, &mut self.variables)?;
                self.witness = Some(witness.ok_or_else(|| proof.reject(Flaw::Witness))?);
                clause = lemma;
            }
            self.set_clause(clause.iter().copied())?;
            audit(self, action).map_err(|flaw| proof.reject(flaw))?;
            match action {
                Action::Add => conflict = self.add_lemma(&proof)?,
                Action::Delete => self.delete(),
            }
        }
    }

    /// Adds the input's clauses. Those with repeats come last, since LRAT will derive them under new numbers,
    /// and wants the partners of a RAT lemma in the order of their numbers.
    fn load(
        &mut self,
        formula: &Formula,
        stop: &dyn Fn() -> bool,
    ) -> Result<Option<ClauseRef>, CheckError> {
        for has_repeats in [false, true] {
            for (id, given) in (1..).zip(formula.clauses()) {
                poll(stop)?;
                self.set_clause(given.iter().map(|lit| lit.to_dimacs()))?;
                if has_repeats == (self.clause.len() < given.len()) {
                    let clause = self.store()?;
                    self.propagator.clauses.set_id(clause, id);
                    self.shortened.extend(has_repeats.then_some(clause));
                    if self.is_open()
                        && let Some(conflict) = self.activate(clause)?
                    {
                        return Ok(Some(conflict));
                    }
                }
            }
        }
        Ok(None)
    }

    fn add_lemma(&mut self, proof: &StepReader<'_>) -> Result<Option<ClauseRef>, CheckError> {
        // Propagation is at a standstill, so the empty clause does not follow.
        let &pivot = self
            .clause
            .first()
            .ok_or_else(|| proof.reject(Flaw::Unjustified(Shown(Vec::new()))))?;
        let lemma = self.store()?;
        if !self.is_open() {
            return Ok(None);
        }
        self.witnesses
            .extend(self.witness.take().map(|witness| (lemma, witness)));
        self.history.push(Event::Added {
            lemma,
            pivot,
            step: proof.steps,
        });
        self.activate(lemma)
    }

    /// Removes one copy of the clause at hand. Solvers differ in what they take the input to be, so it may have none.
    fn delete(&mut self) {
        let clauses = &mut self.propagator.clauses;
        let Some(clause) = clauses.withdraw(&self.clause) else {
            return;
        };
        self.idle_steps = 0;
        if self.clause.len() > 1 && clauses.state(clause) != State::Absent {
            self.propagator.detach(clause);
            self.history.push(Event::Deleted(clause));
        }
    }

    /// Makes these DIMACS numbers the clause at hand.
    fn set_clause(&mut self, numbers: impl Iterator<Item = i32>) -> Result<(), CheckError> {
        self.clause.truncate(0);
        for number in numbers {
            self.clause.insert(self.variables.lit(number)?);
        }
        self.propagator.grow(self.variables.count());
        self.justifier.grow(self.variables.count());
        Ok(())
    }

    /// Whether the clause at hand can still become false.
    fn is_open(&self) -> bool {
        !self
            .clause
            .iter()
            .any(|&lit| self.clause.has(!lit) || self.propagator.is_true[lit])
    }

    fn store(&mut self) -> Result<ClauseRef, CheckError> {
        let clause = self.propagator.clauses.push(&self.clause)?;
        if self.propagator.clauses.enter(clause) {
            self.idle_steps = 0;
        }
        Ok(clause)
    }

    /// Makes an open clause present, fixes what it implies, and returns a clause that has become false.
    fn activate(&mut self, clause: ClauseRef) -> Result<Option<ClauseRef>, CheckError> {
        let propagator = &mut self.propagator;
        propagator.attach(clause);
        // Literals that are not false now come first.
        let implied = match *propagator.clauses.literals(clause) {
            [_, second, ..] if !propagator.is_true[!second] => return Ok(None),
            [first, ..] if !propagator.is_true[!first] => first,
            _ => return Ok(Some(clause)),
        };
        let start = propagator.trail.len();
        propagator.assign(implied, clause);
        let conflict = propagator.propagate(start);
        for position in start..propagator.trail.len() {
            let lit = propagator.trail[position];
            let reason = propagator.reason(lit);
            self.history.push(Event::Fixed(reason));
            if propagator.clauses.literals(reason).len() > 1 {
                let unit = propagator.clauses.push(&[lit])?;
                propagator.attach(unit);
                propagator.set_reason(lit, unit);
            }
        }
        Ok(conflict)
    }
}
