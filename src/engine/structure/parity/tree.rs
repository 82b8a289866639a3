//! Backtracking search over clauses and a [`Matrix`], in attempts that each start from the root.
//!
//! The matrix is scanned whenever the clauses have nothing left to propagate, as in Han and Jiang, "When Boolean
//! Satisfiability Meets Gaussian Elimination in a Simplex Way" (2012). No clause is learned: one that explains a row
//! names about half of its variables, and hardly ever propagates again.

use std::borrow::Cow;

use crate::cnf::{Formula, Lit, LitMap, Matrix, Model, Propagator, Var, VarMap};
use crate::engine::structure::Options;
use crate::engine::{Budget, Budgeted, Step};
use crate::sorting::distinct;

/// The ticks after which a search that can be resumed pauses.
const SLICE_TICKS: u64 = 200_000;

pub(super) struct Tree {
    options: Options,
    propagator: Propagator<'static>,
    matrix: Matrix,
    /// The variables that some clause or row names.
    pub(super) vars: Vec<Var>,
    activities: VarMap<f32>,
    phases: Model,
    /// Where on the trail the decisions are whose other value has not been tried.
    open_decisions: Vec<usize>,
    weights: LitMap<f32>,
}

impl Tree {
    /// Every clause has two literals or more.
    pub(super) fn new(formula: &Formula, matrix: Matrix, options: &Options) -> Self {
        let mut activities = VarMap::new(formula.variable_count(), 0.0);
        let named = formula.literals().iter().map(|lit| lit.var());
        for var in named.clone() {
            activities[var] += options.activity_step.powi(2);
        }
        let vars = distinct(named.chain(matrix.vars.clone()));
        Self {
            options: *options,
            propagator: Propagator::holding(Cow::Owned(formula.clone())),
            matrix,
            vars,
            activities,
            phases: Model::constant(formula.variable_count(), false),
            open_decisions: Vec::new(),
            weights: LitMap::new(formula.variable_count(), 0.0),
        }
    }

    /// Searches until it has met `conflicts` conflicts, deciding the `guesses` in order before anything else.
    pub(super) fn attempt(
        &mut self,
        guesses: &[Lit],
        mut conflicts: usize,
        budget: &mut Budget,
    ) -> Budgeted<Step> {
        self.backtrack(0);
        self.open_decisions.clear();
        if !self.propagate() {
            return Ok(Step::Refuted);
        }
        while let Some(mut lit) = self.choose(guesses) {
            self.open_decisions.push(self.propagator.trail().len());
            budget.spend(self.propagator.take_ticks() + 2 * self.vars.len())?;
            while !(self.propagator.assume(lit) && self.propagate()) {
                self.bump(lit);
                let Some(position) = self.open_decisions.pop() else {
                    return Ok(Step::Refuted);
                };
                conflicts -= 1;
                if conflicts == 0 {
                    return Ok(Step::Paused);
                }
                lit = !self.propagator.trail()[position];
                self.backtrack(position);
            }
        }
        self.backtrack(0);
        Ok(Step::Satisfied(self.phases.clone()))
    }

    /// Goes on with one search of the whole tree. It cannot be mixed with attempts.
    pub(super) fn resume(&mut self, budget: &mut Budget) -> Step {
        if !self.propagate() {
            return Step::Refuted;
        }
        while let Some(mut lit) = self.most_constrained() {
            self.open_decisions.push(self.propagator.trail().len());
            while !(self.propagator.assume(lit) && self.propagate()) {
                let Some(position) = self.open_decisions.pop() else {
                    return Step::Refuted;
                };
                lit = !self.propagator.trail()[position];
                self.backtrack(position);
            }
            if budget.spend(self.propagator.take_ticks()).is_err() || budget.spent() > SLICE_TICKS {
                return Step::Paused;
            }
        }
        self.backtrack(0);
        Step::Satisfied(self.phases.clone())
    }

    /// The open variable with the most short clauses on both sides, and the value that satisfies more (Jeroslow and
    /// Wang, 1990).
    fn most_constrained(&mut self) -> Option<Lit> {
        let Self {
            propagator,
            weights,
            ..
        } = self;
        for var in &self.vars {
            weights[var.positive()] = 0.0;
            weights[var.negative()] = 0.0;
        }
        for clause in propagator.formula.clauses() {
            let factor = |&lit: &Lit| match (propagator.holds(lit), propagator.holds(!lit)) {
                (true, _) => 0.0,
                (_, true) => 1.0,
                _ => self.options.length_discount,
            };
            let weight: f32 = clause.iter().map(factor).product();
            for &lit in clause {
                weights[lit] += weight;
            }
        }
        propagator.ticks += 2 * propagator.formula.literals().len() + 2 * self.vars.len();
        let open = self.vars.iter().filter(|&&var| propagator.is_open(var));
        let score = |var: &&Var| {
            let [positive, negative] = var.literals().map(|lit| weights[lit]);
            // Positive floats are ordered like their bits.
            (1000.0 * positive * negative + positive + negative).to_bits()
        };
        let best = open.max_by_key(score)?;
        Some(best.lit(weights[best.positive()] >= weights[best.negative()]))
    }

    fn choose(&self, guesses: &[Lit]) -> Option<Lit> {
        let is_open = |lit: &Lit| self.propagator.is_open(lit.var());
        let saved = self.vars.iter().map(|&var| var.lit(self.phases.value(var)));
        // Positive floats are ordered like their bits.
        let activity = |lit: &Lit| self.activities[lit.var()].to_bits();
        let guess = guesses.iter().copied().find(is_open);
        guess.or_else(|| saved.filter(is_open).max_by_key(activity))
    }

    /// Blames a conflict on the `decision` that led to it and on the literal that was implied last.
    fn bump(&mut self, decision: Lit) {
        self.propagator.ticks += self.vars.len();
        for &var in &self.vars {
            // Subnormal numbers are slow.
            self.activities[var] =
                (self.activities[var] * (1.0 - self.options.activity_step)).max(1e-30);
        }
        for lit in self
            .propagator
            .trail()
            .last()
            .into_iter()
            .chain([&decision])
        {
            self.activities[lit.var()] += self.options.activity_step;
        }
    }

    fn backtrack(&mut self, length: usize) {
        for &lit in &self.propagator.trail()[length..] {
            self.matrix.set(lit.var(), None);
            self.phases.set(lit);
        }
        self.matrix.assigned = self.matrix.assigned.min(length);
        self.propagator.backtrack(length);
    }

    /// Propagates rows and clauses to a fixed point, and tells whether that is free of conflict.
    fn propagate(&mut self) -> bool {
        loop {
            let ticks = self.matrix.follow(self.propagator.trail());
            self.propagator.ticks += ticks;
            match self.matrix.implied() {
                Some(lits) if lits.is_empty() => return true,
                Some(lits) if lits.iter().all(|&lit| self.propagator.assume(lit)) => {}
                _ => return false,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Stop;
    use crate::engine::structure::linear::{Equation, System};
    use crate::testing::{Dice, all_models, uniform_formula};

    #[test]
    fn agrees_with_brute_force_while_restarting_all_the_time() {
        const VARIABLES: usize = 13;
        let stop = Stop::default();
        let budget = &mut Budget::new(u64::MAX, &stop);
        let mut verdicts = [0; 2];
        for seed in 0..300 {
            let dice = &mut Dice::new(!seed);
            let formula = uniform_formula(seed, VARIABLES, 40 + dice.below(50), 4);
            let equations: Vec<_> = (0..dice.below(9))
                .map(|at| Equation::new(dice.clause(VARIABLES, 8 - at), 0, 2))
                .collect();
            let obeys = |model: &Model| {
                equations.iter().all(|e| {
                    e.vars().filter(|&var| model.value(var)).count() as u32 % 2 == e.constant
                })
            };
            if !System::new(equations.clone(), VARIABLES, 2)
                .has_solution(budget)
                .unwrap()
            {
                assert!(
                    !all_models(&Formula::with_variables(VARIABLES)).any(|model| obeys(&model)),
                    "seed {seed}"
                );
                continue;
            }
            let matrix =
                super::super::matrix_of(&equations.iter().collect::<Vec<_>>(), VARIABLES, budget)
                    .unwrap();
            let mut tree = Tree::new(&formula, matrix, &Options::DEFAULT);
            let mut attempts = (1..).map(|turn| {
                tree.attempt(&dice.clause(VARIABLES, 2), turn, budget)
                    .unwrap()
            });
            match attempts.find(|attempt| !matches!(attempt, Step::Paused)) {
                Some(Step::Satisfied(model)) => {
                    assert!(
                        formula.is_satisfied_by(&model) && obeys(&model),
                        "seed {seed}"
                    );
                    verdicts[0] += 1;
                }
                _ => {
                    assert!(
                        !all_models(&formula).any(|model| obeys(&model)),
                        "seed {seed}"
                    );
                    verdicts[1] += 1;
                }
            }
        }
        assert!(verdicts.iter().all(|&count| count > 20), "{verdicts:?}");
    }
}
