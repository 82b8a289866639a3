//! Cardinality constraints behind helper variables, by guessing and checking, as in Reeves, Heule and Bryant, "From
//! Clauses to Klauses" (2024). [`Helpers`] guesses the encodings, and one run of propagation guesses each one's bound.
//! The check is left until an argument needs the constraint.

use std::rc::Rc;

use super::blocked;
use super::constraints::{Cardinalities, Encoding};
use super::helpers::{Helpers, LONGEST_CLAUSE};
use crate::cnf::{Formula, Lit, Occurrences, Propagator, VarMap};
use crate::engine::structure::{Excerpt, Purity};
use crate::engine::{Budget, Budgeted};
use crate::sorting::{ColdSort, sorted};

/// How to drop the outputs that nothing asks for, which would weaken the bounds.
#[derive(Clone, Copy)]
pub(super) enum Pruning {
    PureLiterals,
    /// Undoes the converse direction of a sorting network, but may break up a totalizer that has one.
    BlockedClauses,
}

/// Adds the likely encodings to `constraints`, which has none yet. Returns the other clauses that a refutation could use.
pub(super) fn guess(
    formula: &Formula,
    pruning: Pruning,
    constraints: &mut Cardinalities,
    budget: &mut Budget,
) -> Budgeted<Formula> {
    budget.spend(30 * formula.literals().len())?;
    let is_live = match pruning {
        Pruning::BlockedClauses => blocked::survivors(formula, budget)?,
        Pruning::PureLiterals => {
            let mut purity = Purity::new(formula);
            purity.eliminate(|_| false, |_| true);
            purity.is_live
        }
    };
    let short = formula.filtered(|index, clause| is_live[index] && clause.len() <= LONGEST_CLAUSE);
    let mut others =
        formula.filtered(|index, clause| is_live[index] && clause.len() > LONGEST_CLAUSE);
    let helpers = Helpers::find(&short, budget)?;
    let mut is_taken = vec![false; short.clause_count()];
    for set in helpers.encodings(budget)? {
        budget.spend(1000 + 400 * set.len())?;
        let excerpt = Excerpt::new(short.clauses_at(&set));
        if let Some(encoding) = Encoding::new(excerpt, &helpers.is_helper, budget)? {
            constraints.push(&sorted(encoding.lits.clone()), encoding.bound);
            constraints.encodings.push(Rc::new(encoding));
            for index in set {
                is_taken[index as usize] = true;
            }
        }
    }
    others.add_clauses(short.filtered(|index, _| !is_taken[index]).clauses());
    Ok(others)
}

impl Encoding {
    fn new(
        excerpt: Excerpt,
        is_helper: &VarMap<bool>,
        budget: &mut Budget,
    ) -> Budgeted<Option<Self>> {
        let is_helper = |lit: Lit| is_helper[excerpt.global(lit).var()];
        let mut purity = Purity::new(&excerpt.clauses);
        purity.eliminate(|_| false, is_helper);
        let is_counted = |&lit: &Lit| !is_helper(lit) && purity.occurs(lit) && !purity.occurs(!lit);
        let lits = Lit::all(excerpt.clauses.variable_count())
            .filter(is_counted)
            .collect();
        let lits = in_counting_order(lits, &excerpt.clauses, budget)?;

        // All greatest sets of false literals are equally large.
        let mut propagator = Propagator::new(&excerpt.clauses);
        let mut bound = 0;
        for &lit in &lits {
            let length = propagator.trail().len();
            if !propagator.assume(!lit) {
                propagator.backtrack(length);
                bound += 1;
            }
            budget.spend(propagator.take_ticks())?;
        }
        let lits = lits.into_iter().map(|lit| excerpt.global(lit)).collect();
        Ok((bound > 0).then_some(Self {
            lits,
            bound,
            excerpt,
        }))
    }
}

/// Starts at an end of the encoding, and always goes on to the nearest literal. That follows a chain of adders, and
/// finishes each branch of a tree before it starts another.
fn in_counting_order(
    mut lits: Vec<Lit>,
    clauses: &Formula,
    budget: &mut Budget,
) -> Budgeted<Vec<Lit>> {
    let occurrences = Occurrences::new(clauses);
    let mut distances_from = |start: Lit| {
        budget.spend(10 * clauses.literals().len())?;
        let mut distances = VarMap::new(clauses.variable_count(), u32::MAX);
        distances[start.var()] = 0;
        let (mut queue, mut next) = (vec![start.var()], 0);
        while let Some(&var) = queue.get(next) {
            next += 1;
            for lit in clauses.clauses_at(occurrences.of_both(var)).flatten() {
                if distances[lit.var()] == u32::MAX {
                    distances[lit.var()] = distances[var] + 1;
                    queue.push(lit.var());
                }
            }
        }
        Ok(distances)
    };
    if let Some(&any) = lits.first() {
        let distances = distances_from(any)?;
        lits.sort_cold_by_key(|lit| std::cmp::Reverse(distances[lit.var()]));
    }
    for done in 1..lits.len() {
        let distances = distances_from(lits[done - 1])?;
        lits[done..].sort_cold_by_key(|lit| distances[lit.var()]);
    }
    Ok(lits)
}
