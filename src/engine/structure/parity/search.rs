//! Solving formulas that are mostly XORs, by backtracking and by information-set decoding in turns.
//!
//! Long equations say next to nothing about any one variable, so a variable's usual value in models of everything
//! else is a good guess at its value in a true model. Each decoding attempt tries those guesses in a fresh random
//! order, confident ones earlier, until the matrix implies the rest. It succeeds if the first few were right
//! (Prange, "The Use of Information Sets in Decoding Cyclic Codes", 1962).

use rand_xoshiro::rand_core::RngCore;

use super::tree::Tree;
use super::{matrix_of, variables_of};
use crate::cnf::{Formula, Lit, Matrix, Model, Var};
use crate::engine::structure::linear::{Definitions, Equation};
use crate::engine::structure::{Options, Residual, completed};
use crate::engine::{Budget, Budgeted, Rng, Step};
use crate::sorting::ColdSort;

pub(crate) struct Search {
    options: Options,
    tree: Tree,
    /// The search without the long equations, while samples are wanted.
    sampler: Option<Tree>,
    samples: usize,
    restarts: usize,
    /// The variables of the long equations, and by how many samples true leads false.
    votes: Vec<(Var, i32)>,
    /// How many more ticks have gone to guessing than to plain search.
    guessing_lead: i64,
    definitions: Definitions,
    fixed: Vec<Lit>,
    variables: usize,
    /// One search of the whole tree, without restarts or decoding, which hashes give nothing to go on.
    pub(super) is_exhaustive: bool,
}

impl Search {
    pub(super) fn new(
        residual: &Residual,
        clauses: &Formula,
        equations: &[&Equation],
        matrix: Matrix,
        definitions: Definitions,
        options: &Options,
        budget: &mut Budget,
    ) -> Budgeted<Self> {
        budget.spend(100 * clauses.literals().len())?;
        let (long, short): (Vec<_>, Vec<_>) = equations
            .iter()
            .partition(|equation| options.decoding && equation.len() > options.longest_local);
        let loose = matrix_of(&short, clauses.variable_count(), budget)?;
        Ok(Self {
            options: *options,
            tree: Tree::new(clauses, matrix, options),
            sampler: (!long.is_empty()).then(|| Tree::new(clauses, loose, options)),
            samples: 0,
            restarts: 0,
            votes: variables_of(&long)
                .into_iter()
                .map(|var| (var, 0))
                .collect(),
            guessing_lead: 0,
            definitions,
            fixed: residual.fixed.clone(),
            variables: residual.variables(),
            is_exhaustive: false,
        })
    }

    /// Makes one attempt.
    pub(crate) fn advance(&mut self, rng: &mut Rng, budget: &mut Budget) -> Step {
        let guessing = !self.votes.is_empty() && self.guessing_lead < 0;
        let attempt = if self.is_exhaustive {
            Ok(self.tree.resume(budget))
        } else if !guessing {
            self.restarts += 1;
            let conflicts = self.options.restart_conflicts << self.restarts.trailing_zeros();
            self.tree.attempt(&[], conflicts, budget)
        } else if self.sampler.is_some() {
            self.sample(rng, budget)
        } else {
            self.tree
                .attempt(&self.guesses(rng), self.options.decoding_conflicts, budget)
        };
        self.guessing_lead += if guessing { 1 } else { -1 } * budget.spent() as i64;
        match attempt {
            Ok(Step::Satisfied(model)) => Step::Satisfied(self.complete(model)),
            other => other.unwrap_or(Step::Paused),
        }
    }

    /// Lets a random model without the long equations vote.
    fn sample(&mut self, rng: &mut Rng, budget: &mut Budget) -> Budgeted<Step> {
        let Some(sampler) = &mut self.sampler else {
            return Ok(Step::Paused);
        };
        let mut guesses: Vec<_> = sampler
            .vars
            .iter()
            .map(|var| var.lit(rng.next_u32() & 1 == 1))
            .collect();
        guesses.sort_cold_by_key(|_| rng.next_u32());
        let attempt = sampler.attempt(&guesses, self.options.restart_conflicts, budget)?;
        let Step::Satisfied(model) = attempt else {
            return Ok(attempt);
        };
        for (var, lead) in &mut self.votes {
            *lead += if model.value(*var) { 1 } else { -1 };
        }
        self.samples += 1;
        if self.samples == self.options.decoding_samples {
            self.sampler = None;
        }
        Ok(Step::Paused)
    }

    /// Each variable's usual value, drawn without replacement with the square of its lead as the weight.
    fn guesses(&self, rng: &mut Rng) -> Vec<Lit> {
        let mut votes = self.votes.clone();
        votes.sort_cold_by_key(|&(_, lead)| {
            let wait = -((f64::from(rng.next_u32()) + 0.5) / (f64::from(u32::MAX) + 1.0)).ln();
            // Positive floats are ordered like their bits.
            (wait / f64::from(1 + lead * lead)).to_bits()
        });
        votes
            .into_iter()
            .map(|(var, lead)| var.lit(lead > 0))
            .collect()
    }

    /// Gives values to the eliminated and the fixed variables, and drops the products.
    fn complete(&self, mut model: Model) -> Model {
        for (var, equation) in self.definitions.iter().rev() {
            let true_others = equation
                .vars()
                .filter(|&other| other != *var && model.value(other))
                .count();
            model.set(var.lit(true_others as u32 % 2 != equation.constant));
        }
        completed(&model, &self.fixed, self.variables)
    }
}
