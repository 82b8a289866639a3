//! What is left of a formula once some literals are fixed and propagated: the form that every stage reads.
//!
//! Invariants: clauses are sorted and distinct, have two literals or more, and name no fixed variable.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::cnf::{Formula, Lit, Model, Occurrences, Propagator, Var};
use crate::engine::{Budget, Budgeted};
use crate::sorting::sorted;

/// The ticks to hash a clause and look it up.
pub(super) const LOOKUP_TICKS: usize = 30;

pub(super) struct Residual {
    pub(super) formula: Formula,
    pub(super) occurrences: Occurrences,
    pub(super) fixed: Vec<Lit>,
}

impl Residual {
    /// `None` if unit propagation refutes the formula.
    pub(super) fn new(formula: &Formula, budget: &mut Budget) -> Budgeted<Option<Self>> {
        let mut propagator = Propagator::new(formula);
        if !propagator.assume_units() {
            return Ok(None);
        }
        budget.spend(propagator.ticks)?;
        let fixed = propagator.trail().to_vec();
        let formula = distinct(open_clauses(formula, propagator, budget)?, budget)?;
        Ok(Some(Self::of(formula, fixed)))
    }

    fn of(formula: Formula, fixed: Vec<Lit>) -> Self {
        Self {
            occurrences: Occurrences::new(&formula),
            formula,
            fixed,
        }
    }

    /// What is left once `clauses` are added; `None` if unit propagation refutes that.
    pub(super) fn with(&self, clauses: &Formula, budget: &mut Budget) -> Budgeted<Option<Self>> {
        let mut formula = self.formula.clone();
        formula.add_clauses(clauses.clauses());
        Ok(Self::new(&formula, budget)?.map(|mut left| {
            left.fixed.extend(&self.fixed);
            left
        }))
    }

    /// The clauses that a refutation can use: what is left once pure literals have satisfied theirs.
    /// `None` if no literal is pure, which saves a copy.
    pub(super) fn without_pure_literals(&self, budget: &mut Budget) -> Budgeted<Option<Self>> {
        budget.spend(10 * self.formula.literal_count())?;
        let mut counts = self.formula.occurrence_counts();
        let mut is_live = vec![true; self.formula.clause_count()];
        let mut pure = Vec::from_iter(Lit::all(self.variables()).filter(|&lit| counts[!lit] == 0));
        while let Some(lit) = pure.pop() {
            for &index in self.occurrences.of(lit) {
                if std::mem::replace(&mut is_live[index as usize], false) {
                    for &other in self.formula.clause(index as usize) {
                        counts[other] -= 1;
                        pure.extend((counts[other] == 0).then_some(!other));
                    }
                }
            }
        }
        let live = || Self::of(self.formula.filtered(|index, _| is_live[index]), Vec::new());
        Ok(is_live.contains(&false).then(live))
    }

    /// Whether some clause names `var`.
    pub(super) fn names(&self, var: Var) -> bool {
        !self.occurrences.of_both(var).is_empty()
    }

    pub(super) fn variables(&self) -> usize {
        self.formula.variable_count()
    }

    /// How many clauses hold `lit`.
    pub(super) fn frequency(&self, lit: Lit) -> usize {
        self.occurrences.of(lit).len()
    }

    /// The clauses that hold `lit`.
    pub(super) fn clauses_with(&self, lit: Lit) -> impl ExactSizeIterator<Item = &[Lit]> {
        self.formula.clauses_at(self.occurrences.of(lit))
    }

    /// All clauses, for looking up sorted ones.
    pub(super) fn clause_set(&self, budget: &mut Budget) -> Budgeted<FxHashSet<&[Lit]>> {
        budget.spend(LOOKUP_TICKS * self.formula.clause_count())?;
        Ok(self.formula.clauses().collect())
    }
}

/// The clauses that are not yet true, sorted and without their false literals. It frees the propagator, so that no
/// more than two copies of a large formula are held at once.
fn open_clauses(
    formula: &Formula,
    propagator: Propagator,
    budget: &mut Budget,
) -> Budgeted<Formula> {
    let mut shortened = Formula::with_variables(formula.variable_count());
    let mut open = Vec::new();
    for clause in formula
        .clauses()
        .filter(|clause| !clause.iter().any(|&lit| propagator.holds(lit)))
    {
        budget.spend(10 * clause.len())?;
        open.clear();
        open.extend(clause.iter().filter(|&&lit| !propagator.holds(!lit)));
        open.sort_unstable();
        shortened.add_clause(&open);
    }
    Ok(shortened)
}

fn distinct(mut formula: Formula, budget: &mut Budget) -> Budgeted<Formula> {
    budget.spend(LOOKUP_TICKS * formula.clause_count() + 7 * formula.literal_count())?;
    // Sorted words take a third of the memory of a set of the clauses.
    let word = |(index, clause)| FxBuildHasher.hash_one(clause) << 32 | index;
    let words = sorted((0..).zip(formula.clauses()).map(word));
    let mut is_first = vec![true; words.len()];
    for alike in words.chunk_by(|a, b| a >> 32 == b >> 32) {
        let clause = |word: u64| formula.clause(word as u32 as usize);
        for (place, &word) in alike.iter().enumerate().skip(1) {
            is_first[word as u32 as usize] = alike[..place]
                .iter()
                .all(|&earlier| clause(earlier) != clause(word));
        }
    }
    formula.rewrite(|index, old, new| {
        new.extend_from_slice(old);
        is_first[index]
    });
    Ok(formula)
}

/// A model of the formula, over its `variables`, from one of a residual and the literals that are `fixed` there.
pub(super) fn completed(model: &Model, fixed: &[Lit], variables: usize) -> Model {
    let mut model = Model::from_fn(variables, |var| model.value(var));
    for &lit in fixed {
        model.set(lit);
    }
    model
}

/// What `lit` alone implies, itself first; `None` if that is a conflict.
pub(super) fn probe<'a>(
    propagator: &'a mut Propagator,
    lit: Lit,
    budget: &mut Budget,
) -> Budgeted<Option<&'a [Lit]>> {
    propagator.backtrack(0);
    let consistent = propagator.assume(lit);
    budget.spend(propagator.take_ticks())?;
    Ok(consistent.then_some(propagator.trail()))
}
