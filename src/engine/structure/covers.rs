//! Backtracking for exact covers and their like: formulas in which the long clauses are *choices* of exactly one literal.
//!
//! It always tries the literals of the choice that has the fewest left, as Algorithm X does (Knuth, "Dancing Links",
//! 2000). Conflicts there teach little, and what counts is the cost of a node. So each literal keeps a plain list
//! of all that it rules out through binary clauses, whatever helper variables lie between, which a propagator would have
//! to find again at every node.

use super::{Conclusion, Derivation, Options};
use crate::cnf::{Formula, Lit, LitMap, LitSet, Model, Occurrences, Var};
use crate::engine::{Budget, Budgeted};

/// What a true literal adds to the count of its choices, which then never have the fewest left.
const MADE: i64 = 1 << 32;

/// A refutation counts only if no proof is wanted.
pub(super) fn examine(
    formula: &Formula,
    wants_proof: bool,
    options: &Options,
    budget: &mut Budget,
) -> Budgeted<Conclusion> {
    budget.spend(formula.clause_count())?;
    let Some(mut covers) = Covers::new(formula, options) else {
        return Ok(Conclusion::Nothing);
    };
    let units = formula.filtered(|_, clause| clause.len() == 1);
    Ok(match covers.search(units.literals(), budget)? {
        Some(model) => Conclusion::Satisfied(model),
        None if wants_proof => Conclusion::Nothing,
        None => Conclusion::Refuted(Derivation::default()),
    })
}

pub(crate) struct Covers {
    choices: Formula,
    occurrences: Occurrences,
    /// For each choice, its literals that the trail does not falsify, plus [`MADE`] for each that is on it.
    open: Vec<i64>,
    trail: LitSet,
    /// What each literal implies by one binary clause.
    implied: LitMap<Vec<Lit>>,
    /// What it implies about the choices by any number of them, once it has been assumed.
    consequences: LitMap<Vec<Lit>>,
    /// Closed under the binary clauses.
    closure: LitSet,
    /// A search is promising if it would end within so many ticks at its recent rate.
    horizon: f64,
    ticks: usize,
}

impl Covers {
    /// `None` unless the choices are few, and most of a sample exclude their own literals. No clause names a variable twice.
    pub(crate) fn new(formula: &Formula, options: &Options) -> Option<Self> {
        let count = formula.clauses().filter(|clause| clause.len() > 2).count();
        if !options.covers
            || !(1..=options.scanned_choices * formula.literal_count().isqrt()).contains(&count)
        {
            return None;
        }
        let choices = formula.filtered(|_, clause| clause.len() > 2);
        let mut covers = Self {
            occurrences: Occurrences::new(&choices),
            open: choices
                .clauses()
                .map(|clause| clause.len() as i64)
                .collect(),
            choices,
            trail: LitSet::default(),
            implied: LitMap::new(formula.variable_count(), Vec::new()),
            consequences: LitMap::new(formula.variable_count(), Vec::new()),
            closure: LitSet::default(),
            horizon: options.cover_ticks as f64,
            ticks: 4 * formula.literal_count(),
        };
        for clause in formula.clauses() {
            if let [a, b] = *clause {
                covers.implied[!a].push(b);
                covers.implied[!b].push(a);
            }
        }
        let sample = (0..count).step_by(1 + count / 16);
        let is_exact = |&index: &usize| {
            (0..2).all(|at| {
                covers.backtrack(0);
                !covers.assume(covers.choices.clause(index)[at]) || covers.open[index] == MADE + 1
            })
        };
        (2 * sample.clone().filter(is_exact).count() > sample.len()).then_some(covers)
    }

    /// A model in which `units` hold, if there is one. The formula's unit clauses must be among them.
    pub(crate) fn search(&mut self, units: &[Lit], budget: &mut Budget) -> Budgeted<Option<Model>> {
        self.backtrack(0);
        let mut is_open = units.iter().all(|&lit| self.assume(lit));
        // Each decision, with its place on the trail and the share of the tree that lies beneath its negation.
        let mut path = Vec::new();
        // The share beneath this node, the share that is closed, and what that was at half of the allowance.
        let (mut share, mut closed, mut earlier) = (1.0, 0.0, 0.0);
        loop {
            if budget.spent() < budget.left() {
                earlier = closed;
            }
            budget.promising = 2.0 * (closed - earlier) * self.horizon > budget.spent() as f64;
            budget.spend(std::mem::take(&mut self.ticks) + self.open.len() + 30)?;
            if !is_open {
                closed += share;
                let Some((decision, place, rest)) = path.pop() else {
                    return Ok(None);
                };
                self.backtrack(place);
                share = rest;
                is_open = self.assume(decision);
                continue;
            }
            let unmade = self
                .open
                .iter()
                .enumerate()
                .filter(|&(_, &open)| open < MADE);
            let Some((index, &open)) = unmade.min_by_key(|&(_, &open)| open) else {
                if let Some(model) = self.completion() {
                    return Ok(Some(model));
                }
                is_open = false;
                continue;
            };
            let mut lits = self.choices.clause(index).iter().copied();
            is_open = lits.find(|&lit| !self.trail.has(!lit)).is_some_and(|lit| {
                if open > 1 {
                    path.push((!lit, self.trail.len(), share - share / open as f64));
                    share /= open as f64;
                }
                self.assume(lit)
            });
        }
    }

    /// Only binary clauses are left, on which a value that leads to no conflict is never wrong.
    fn completion(&mut self) -> Option<Model> {
        let variables = self.choices.variable_count();
        self.closure.truncate(0);
        let is_complete = (0..self.trail.len()).all(|place| self.close(self.trail[place]))
            && Var::first(variables)
                .all(|var| self.close(var.negative()) || self.close(var.positive()));
        is_complete.then(|| Model::from_fn(variables, |var| self.closure.has(var.positive())))
    }

    /// Adds `lit` and all that it implies to the closure, unless that is a conflict. Tells whether it did.
    fn close(&mut self, lit: Lit) -> bool {
        let start = self.closure.len();
        self.closure.insert(lit);
        let mut next = start;
        while let Some(&lit) = self.closure.get(next) {
            next += 1;
            self.ticks += 10 + self.implied[lit].len();
            if self.closure.has(!lit) {
                self.closure.truncate(start);
                return false;
            }
            for &other in &self.implied[lit] {
                self.closure.insert(other);
            }
        }
        true
    }

    /// Puts `lit` and its consequences on the trail, and tells whether that is free of conflict.
    fn assume(&mut self, lit: Lit) -> bool {
        if self.consequences[lit].is_empty() {
            self.closure.truncate(0);
            let failure = (!self.close(lit)).then_some(!lit);
            let chosen = self
                .closure
                .iter()
                .filter(|lit| !self.occurrences.of_both(lit.var()).is_empty());
            self.consequences[lit] = chosen.copied().chain([lit]).chain(failure).collect();
        }
        let start = self.trail.len();
        self.ticks += self.consequences[lit].len();
        for &other in &self.consequences[lit] {
            self.trail.insert(other);
        }
        self.count(start, 1);
        self.trail[start..].iter().all(|&lit| !self.trail.has(!lit))
    }

    fn backtrack(&mut self, length: usize) {
        self.count(length, -1);
        self.trail.truncate(length);
    }

    /// Enters the trail from `start` on in the counts, or with a negative `sign` takes it out.
    fn count(&mut self, start: usize, sign: i64) {
        for &lit in &self.trail[start..] {
            for (lit, change) in [(lit, MADE), (!lit, -1)] {
                for &index in self.occurrences.of(lit) {
                    self.open[index as usize] += sign * change;
                    self.ticks += 1;
                }
            }
        }
    }
}
