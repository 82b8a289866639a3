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

pub(super) use constraint::{Premise, Source};

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{Context, Derivation, Options};
use crate::cnf::{Formula, Lit, Propagator};
use crate::engine::{Budget, Budgeted};
use diagram::{Diagram, FALSE_NODE};
use schedule::Schedule;

/// Derives sums of constraints that follow from the residual.
pub(super) struct Prover<'a> {
    propagator: Propagator<'a>,
    pub(super) derivation: Derivation,
    /// The clauses that it has been asked for and has derived.
    pub(super) proved: Formula,
    /// The number of variables at which to give up.
    variable_limit: usize,
    options: &'a Options,
}

impl<'a> Prover<'a> {
    /// It starts with the `definitions` of further variables, and gives up after so many `new_variables` of its own.
    pub(super) fn new(context: &Context<'a>, definitions: &Formula, new_variables: usize) -> Self {
        let mut formula = Cow::Borrowed(&context.residual.formula);
        let mut derivation = Derivation::new(formula.variable_count());
        for clause in definitions.clauses() {
            formula.to_mut().add_clause(clause);
            derivation.lemmas.add_clause(clause);
        }
        Self {
            variable_limit: formula.variable_count() + new_variables,
            propagator: Propagator::holding(formula),
            derivation,
            proved: Formula::new(),
            options: context.options,
        }
    }

    /// Derives `clauses`, each of which falsifies the sum of `premises` by itself. Tells whether that went well.
    pub(super) fn derive(
        &mut self,
        premises: Vec<Premise>,
        clauses: &[Vec<Lit>],
        budget: &mut Budget,
    ) -> Budgeted<bool> {
        let sum = self.sum(premises, budget)?;
        let Some(sum) = sum.filter(|sum| clauses.iter().all(|clause| sum.implies(clause))) else {
            return Ok(false);
        };
        for clause in clauses {
            self.derivation.add(clause.iter().copied());
            self.proved.add_clause(clause);
        }
        self.derivation.delete(sum.definitions);
        Ok(true)
    }

    /// The derived diagram of the sum of all `premises`, or of the first partial sum that is false.
    fn sum(&mut self, premises: Vec<Premise>, budget: &mut Budget) -> Budgeted<Option<Diagram>> {
        let mut schedule = Schedule::new(premises, self.options, budget)?;
        // The sums that have not been added to another.
        let mut unused = FxHashMap::default();
        while let Some(step) = schedule.next(&mut self.derivation, budget)? {
            let mut operands = Vec::new();
            for operand in step.operands {
                let diagram = match unused.remove(&operand) {
                    None => self.premise(&schedule, operand, budget)?,
                    sum => sum,
                };
                match diagram {
                    Some(diagram) if diagram.root != FALSE_NODE => operands.push(diagram),
                    end => return Ok(end),
                }
            }
            let derivation = &mut self.derivation;
            let mut sum = Diagram::new(schedule.constraint(step.sum), derivation, budget)?;
            let operands = [&operands[0], &operands[1]];
            if derivation.lemmas.variable_count() > self.variable_limit
                || !addition::derive(operands, &step.joins, &mut sum, derivation, budget)?
            {
                return Ok(None);
            } else if sum.root == FALSE_NODE {
                return Ok(Some(sum));
            }
            for operand in operands {
                derivation.delete(operand.definitions.clone());
            }
            unused.insert(step.sum, sum);
        }
        match unused.into_values().next() {
            None => self.premise(&schedule, 0, budget),
            last => Ok(last),
        }
    }
}

/// A refutation of the residual, with the `definitions` of further variables, from `premises` that add up to a
/// contradiction. `None` without such, or if it is too large to check.
pub(super) fn refute(
    context: &Context,
    definitions: &Formula,
    premises: Option<Vec<Premise>>,
    budget: &mut Budget,
) -> Budgeted<Option<Derivation>> {
    let Some(premises) = premises else {
        return Ok(None);
    };
    budget.extend(context.options.proof_ticks);
    let mut prover = Prover::new(context, definitions, context.options.proof_variables);
    let is_refuted = prover.derive(premises, &[Vec::new()], budget)?;
    Ok(is_refuted.then_some(prover.derivation))
}
