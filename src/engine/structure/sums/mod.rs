//! One DRAT construction for every argument that adds up linear constraints: over the integers, or modulo a prime.
//!
//! A [`constraint`] becomes a binary decision [`diagram`] whose nodes are new variables, and holds once the root is
//! a unit. A [`premise`] is derived from the clauses, and an [`addition`] from two earlier constraints, in the order
//! that the [`schedule`] picks. The method is that of Bryant, Biere and Heule, "Clausal Proofs for Pseudo-Boolean
//! Reasoning" (2022).
//!
//! Invariant: each step checks what it claims, so a wrong argument gives no derivation, and never a wrong one.

mod addition;
mod constraint;
mod diagram;
mod premise;
mod schedule;

pub(super) use premise::{Premise, Source};

use super::{Derivation, Options};
use crate::cnf::{Formula, Lit, Propagator};
use crate::engine::{Budget, Budgeted};
use diagram::{Diagram, FALSE_NODE};
use schedule::Schedule;

/// Derives sums of constraints that follow from one formula.
pub(super) struct Prover<'a> {
    propagator: Propagator<'a>,
    pub(super) derivation: Derivation,
    /// The number of variables at which to give up.
    variable_limit: usize,
    options: &'a Options,
}

impl<'a> Prover<'a> {
    /// `derivation` holds all of `formula` that the proof does not.
    pub(super) fn new(
        formula: &'a Formula,
        derivation: Derivation,
        new_variables: usize,
        options: &'a Options,
    ) -> Self {
        Self {
            options,
            propagator: Propagator::new(formula),
            variable_limit: derivation.variables + new_variables,
            derivation,
        }
    }

    /// Derives `clauses`, each of which falsifies the sum of `premises` by itself. Tells whether that went well.
    pub(super) fn derive(
        &mut self,
        premises: Vec<Premise>,
        clauses: &[Vec<Lit>],
        budget: &mut Budget,
    ) -> Budgeted<bool> {
        let Some(sum) = self.sum(premises, budget)? else {
            return Ok(false);
        };
        let is_implied = clauses.iter().all(|clause| sum.implies(clause));
        for clause in clauses.iter().filter(|_| is_implied) {
            self.derivation.add(clause.iter().copied());
        }
        self.derivation.delete(sum.definitions);
        Ok(is_implied)
    }

    /// The derived diagram of the sum of all `premises`, or of the first partial sum that is false.
    fn sum(&mut self, premises: Vec<Premise>, budget: &mut Budget) -> Budgeted<Option<Diagram>> {
        let mut schedule = Schedule::new(premises, self.options, budget)?;
        let mut diagrams: Vec<Option<Diagram>> = Vec::new();
        while let Some(step) = schedule.next(&mut self.derivation, budget)? {
            diagrams.resize_with(step.sum + 1, || None);
            let mut operands = Vec::new();
            for operand in step.operands {
                let diagram = match diagrams[operand].take() {
                    Some(diagram) => Some(diagram),
                    None => self.premise(&schedule, operand, budget)?,
                };
                match diagram {
                    Some(diagram) if diagram.root != FALSE_NODE => operands.push(diagram),
                    end => return Ok(end),
                }
            }
            let derivation = &mut self.derivation;
            let mut sum = Diagram::new(schedule.constraint(step.sum), derivation, budget)?;
            let operands = [&operands[0], &operands[1]];
            if derivation.variables > self.variable_limit
                || !addition::derive(operands, &step.joins, &mut sum, derivation, budget)?
            {
                return Ok(None);
            } else if sum.root == FALSE_NODE {
                return Ok(Some(sum));
            }
            for operand in operands {
                derivation.delete(operand.definitions.clone());
            }
            diagrams[step.sum] = Some(sum);
        }
        match diagrams.pop() {
            Some(last) => Ok(last),
            None => self.premise(&schedule, 0, budget),
        }
    }

    fn premise(
        &mut self,
        schedule: &Schedule,
        index: usize,
        budget: &mut Budget,
    ) -> Budgeted<Option<Diagram>> {
        let constraint = schedule.constraint(index);
        let mut diagram = Diagram::new(constraint, &mut self.derivation, budget)?;
        let start = self.derivation.position();
        if !schedule.sources[index].derive(
            &diagram,
            &mut self.propagator,
            self.options,
            &mut self.derivation,
            budget,
        )? {
            return Ok(None);
        }
        diagram.conclude(start, &mut self.derivation);
        Ok(Some(diagram))
    }
}

/// Extends `derivation` to a refutation of `formula`, where `premises` add up to a contradiction. `None` if that is
/// too large to check.
pub(super) fn refute(
    formula: &Formula,
    derivation: Derivation,
    premises: Vec<Premise>,
    options: &Options,
    budget: &mut Budget,
) -> Budgeted<Option<Derivation>> {
    budget.extend(options.proof_ticks);
    let mut prover = Prover::new(formula, derivation, options.proof_variables, options);
    let sum = prover.sum(premises, budget)?;
    Ok(sum
        .filter(|sum| sum.root == FALSE_NODE)
        .map(|_| prover.derivation))
}
