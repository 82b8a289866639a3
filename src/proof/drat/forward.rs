//! The forward pass: replaying a proof, unchecked, until unit propagation alone finds a conflict.
//!
//! Each literal that propagation fixes on the way gets a unit clause of its own, so the clause that implied it may
//! be deleted like any other. Deleting a unit clause is ignored, which is sound because the unit then also stays a
//! partner for RAT lemmas. A clause that is true when it arrives can never propagate, and stays absent.

use super::clauses::{ClauseRef, State};
use super::justify::Justifier;
use super::propagate::Propagator;
use super::witness::{Parts, Witness};
use crate::cnf::{Formula, Lit, LitMap};
use crate::proof::names::Names;
use crate::proof::read::{Action, StepReader};
use crate::proof::{CheckError, Flaw, MOST_IDLE_STEPS, Poll, ProofSystem, Rejection, Shown};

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
    pub(super) names: Names,
    pub(super) propagator: Propagator,
    pub(super) justifier: Justifier,
    pub(super) history: Vec<Event>,
    /// The lemmas of the history that have a witness, in order.
    pub(super) witnesses: Vec<(ClauseRef, Witness)>,
    /// The input's clauses that were stored without their repeated literals.
    pub(super) shortened: Vec<ClauseRef>,
    /// The clause at hand without repeats, and a mark on each of its literals.
    pub(super) clause: Vec<Lit>,
    pub(super) marks: LitMap<bool>,
    pub(super) witness: Option<Witness>,
    /// Whether a repeated first literal opens a witness, as in DSR, or means nothing, as in DRAT; `None` until that shows.
    system: Option<ProofSystem>,
    /// How many steps in a row have deleted no clause, and added none that is new.
    idle_steps: usize,
    /// The state in which clauses arrive.
    arrival: State,
}

impl Replay {
    pub(super) fn new(formula: &Formula, system: Option<ProofSystem>, arrival: State) -> Self {
        Self {
            names: Names::new(formula),
            system,
            arrival,
            ..Self::default()
        }
    }

    /// Replays `formula` and then `proof`, up to the first clause that is false. Shows `audit` each step beforehand.
    pub(super) fn run(
        &mut self,
        formula: &Formula,
        proof: &mut StepReader<'_>,
        poll: &mut Poll<'_>,
        audit: impl Fn(&mut Self, Action) -> Result<(), Flaw>,
    ) -> Result<ClauseRef, CheckError> {
        let mut conflict = self.load(formula, poll)?;
        self.justifier.input_variables = self.names.count();
        let mut numbers = Vec::new();
        loop {
            if let Some(conflict) = conflict {
                return Ok(conflict);
            }
            poll.light_step()?;
            let step = proof.drat_step(&mut numbers)?;
            let action = step.ok_or(match proof.steps() {
                0 => Rejection::Empty,
                _ => Rejection::NoConflict,
            })?;
            self.idle_steps += 1;
            if self.idle_steps > MOST_IDLE_STEPS + formula.clause_count() {
                return Err(CheckError::Idle);
            }
            match Parts::of(&numbers).filter(|_| action == Action::Add && self.may_be_dsr()) {
                Some(parts) => self.take_up_with_witness(&numbers, &parts, proof)?,
                None => self.take_up(numbers.iter().copied())?,
            }
            audit(self, action).map_err(|flaw| proof.reject(flaw))?;
            match action {
                Action::Add => conflict = self.add_lemma(proof)?,
                Action::Delete => self.delete(),
            }
        }
    }

    fn may_be_dsr(&self) -> bool {
        self.system
            .is_none_or(|system| system == ProofSystem::Substitution)
    }

    /// Takes up a lemma whose first literal occurs again. Either reading is sound, so a wrong one only fails the check.
    fn take_up_with_witness(
        &mut self,
        numbers: &[i32],
        parts: &Parts<'_>,
        proof: &StepReader<'_>,
    ) -> Result<(), CheckError> {
        let witness = parts.witness(&mut self.names)?;
        if self.system.is_none() {
            self.take_up(parts.clause.iter().copied())?;
            if numbers.len() == parts.clause.len() + 1 || self.propagator.implies(&self.clause) {
                return Ok(());
            }
            // Pairs are beyond chance. Without them, a line that follows as one clause is taken for one.
            self.take_up(numbers.iter().copied())?;
            let is_clause =
                parts.pairs.is_empty() && self.is_open() && self.propagator.implies(&self.clause);
            if witness.is_none() || is_clause {
                self.system = Some(ProofSystem::Extended);
                return Ok(());
            }
            self.system = Some(ProofSystem::Substitution);
        }
        self.take_up(parts.clause.iter().copied())?;
        self.witness = Some(witness.ok_or_else(|| proof.reject(Flaw::Witness))?);
        Ok(())
    }

    /// Adds the input's clauses. Those with repeats come last, since LRAT will derive them under new numbers,
    /// and wants the partners of a RAT lemma in the order of their numbers.
    fn load(
        &mut self,
        formula: &Formula,
        poll: &mut Poll<'_>,
    ) -> Result<Option<ClauseRef>, CheckError> {
        let mut indices = (0..formula.clause_count()).map(|index| (index, false));
        let mut postponed = std::collections::VecDeque::new();
        while let Some((index, has_repeats)) = indices.next().or_else(|| postponed.pop_front()) {
            poll.light_step()?;
            self.take_up(formula.clause(index).iter().map(|lit| lit.to_dimacs()))?;
            if !has_repeats && self.clause.len() < formula.clause(index).len() {
                postponed.push_back((index, true));
                continue;
            }
            let clause = self.store()?;
            self.propagator.clauses.set_id(clause, index as u32 + 1);
            self.shortened.extend(has_repeats.then_some(clause));
            if self.is_open()
                && let Some(conflict) = self.activate(clause)?
            {
                return Ok(Some(conflict));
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
            step: proof.steps(),
        });
        self.activate(lemma)
    }

    /// Removes one copy of the clause at hand. Solvers differ in what they take the input to be, so it may have none.
    fn delete(&mut self) {
        let clauses = &mut self.propagator.clauses;
        let Some(clause) = clauses.withdraw(&self.clause, &self.marks) else {
            return;
        };
        self.idle_steps = 0;
        if self.clause.len() > 1 && clauses.state(clause) != State::Absent {
            self.propagator.detach(clause);
            self.history.push(Event::Deleted(clause));
        }
    }

    /// Makes these DIMACS numbers the clause at hand.
    fn take_up(&mut self, numbers: impl Iterator<Item = i32>) -> Result<(), CheckError> {
        self.witness = None;
        self.clause
            .drain(..)
            .for_each(|lit| self.marks[lit] = false);
        for number in numbers {
            self.clause.push(self.names.lit(number)?);
        }
        let variables = self.names.count();
        if self.marks.as_slice().len() < 2 * variables {
            self.marks.resize(variables, false);
            self.propagator.grow(variables);
            self.justifier.grow(variables);
        }
        self.clause
            .retain(|&lit| !std::mem::replace(&mut self.marks[lit], true));
        Ok(())
    }

    /// Whether the clause at hand can still become false.
    fn is_open(&self) -> bool {
        !self
            .clause
            .iter()
            .any(|&lit| self.marks[!lit] || self.propagator.is_true(lit))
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
        propagator.attach(clause, self.arrival);
        if self.arrival == State::Core {
            self.justifier.core.enter(&propagator.clauses, clause);
        }
        let mut unassigned = propagator
            .clauses
            .literals(clause)
            .iter()
            .take(2)
            .filter(|&&l| !propagator.is_true(!l));
        let implied = match (unassigned.next(), unassigned.next()) {
            (None, _) => return Ok(Some(clause)),
            (Some(&implied), None) => implied,
            (Some(_), Some(_)) => return Ok(None),
        };
        let start = propagator.trail().len();
        propagator.assign(implied, clause);
        let conflict = propagator.propagate(start);
        for position in start..propagator.trail().len() {
            let lit = propagator.trail()[position];
            let reason = propagator.reason(lit);
            self.history.push(Event::Fixed(reason));
            if propagator.clauses.literals(reason).len() > 1 {
                let unit = propagator.clauses.push(&[lit])?;
                propagator.attach(unit, self.arrival);
                propagator.set_reason(lit, unit);
                if self.arrival == State::Core {
                    self.justifier.core.enter(&propagator.clauses, unit);
                }
            }
        }
        Ok(conflict)
    }
}
