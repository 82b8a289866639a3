//! Cardinality constraints that are written out in full: if every w of n literals form a clause, then at most w - 1
//! of the n are false (Biere, Le Berre, Lonca and Manthey, "Detecting Cardinality Constraints in CNF", 2014).

use std::cmp::{max_by_key, min_by_key};

use rustc_hash::FxHashMap;

use super::constraints::Cardinalities;
use crate::cnf::Lit;
use crate::engine::structure::{LOOKUP_TICKS, Residual};
use crate::engine::{Budget, Budgeted};
use crate::sorting::sorted;

/// Adds constraints that imply all clauses of three literals or more, as strong ones as a greedy search finds.
pub(super) fn cover(
    residual: &Residual,
    constraints: &mut Cardinalities,
    budget: &mut Budget,
) -> Budgeted<()> {
    let long = Vec::from_iter(residual.formula.clauses().filter(|clause| clause.len() > 2));
    budget.spend(3 * LOOKUP_TICKS * long.len())?;
    let mut covered = FxHashMap::from_iter(long.iter().map(|&clause| (clause, false)));
    for clause in long {
        if covered[clause] {
            continue;
        }
        let mut members = clause.to_vec();
        if clause.len() <= constraints.options.widest_binomial {
            for candidate in candidates(residual, clause, budget)? {
                let is_clause = &mut |subset: &[Lit]| covered.contains_key(subset);
                if all_subsets(
                    &mut vec![candidate],
                    &members,
                    clause.len(),
                    is_clause,
                    budget,
                )? {
                    members.push(candidate);
                }
            }
        }
        if members.len() > clause.len() {
            let mark =
                &mut |subset: &[Lit]| covered.get_mut(subset).map(|seen| *seen = true).is_some();
            all_subsets(&mut Vec::new(), &members, clause.len(), mark, budget)?;
            members.sort_unstable();
        }
        constraints.push(&members, members.len() - clause.len() + 1);
    }
    Ok(())
}

/// The literals that can replace the most frequent one of `clause` to give another clause.
fn candidates(residual: &Residual, clause: &[Lit], budget: &mut Budget) -> Budgeted<Vec<Lit>> {
    let (mut rarest, mut replaced) = (clause[0], clause[0]);
    for &lit in clause {
        rarest = min_by_key(rarest, lit, |&lit| residual.frequency(lit));
        replaced = max_by_key(replaced, lit, |&lit| residual.frequency(lit));
    }
    if residual.frequency(rarest) < clause.len() {
        return Ok(Vec::new());
    }
    budget.spend(22 * residual.frequency(rarest))?;
    let newcomer = |other: &[Lit]| {
        let mut new = other.iter().filter(|lit| !clause.contains(lit));
        new.next()
            .copied()
            .filter(|&lit| new.next().is_none() && !other.contains(&replaced) && lit != !replaced)
    };
    Ok(residual
        .clauses_with(rarest)
        .filter(|other| other.len() == clause.len())
        .filter_map(newcomer)
        .collect())
}

/// Whether `test` holds, sorted, for every way to fill up `chosen` from `lits` to `size` literals.
fn all_subsets(
    chosen: &mut Vec<Lit>,
    lits: &[Lit],
    size: usize,
    test: &mut dyn FnMut(&[Lit]) -> bool,
    budget: &mut Budget,
) -> Budgeted<bool> {
    if chosen.len() == size {
        budget.spend(2 * LOOKUP_TICKS)?;
        return Ok(test(&sorted(chosen.clone())));
    }
    for (at, &lit) in lits.iter().enumerate() {
        chosen.push(lit);
        if !all_subsets(chosen, &lits[at + 1..], size, test, budget)? {
            return Ok(false);
        }
        chosen.pop();
    }
    Ok(true)
}
