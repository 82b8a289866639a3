//! Turning a contradictory sum into one with small weights, since a proof grows with them.
//!
//! The relaxation's weights are a blend of all contradictory sums. If rounding them fails, the lightest constraints
//! are dropped for as long as a contradiction is left. A minimal set has just one such sum, up to a factor.

use super::constraints::Cardinalities;
use super::relaxation::{Relaxation, Sum, contradiction};

use crate::engine::structure::sums::{Premise, Source};
use crate::engine::{Budget, Budgeted, Stop};

/// Multiples of the contradictory `constraints` that add up to a contradiction.
pub(super) fn premises(
    constraints: &Cardinalities,
    budget: &mut Budget,
) -> Budgeted<Option<Vec<Premise>>> {
    Ok(small_sum(constraints, budget)?.map(|(core, sum)| weighted(&core, &sum.weights)))
}

/// What such a sum needs and what is available, if that is wanted. Its weights are small if such are soon found.
pub(super) fn statement(constraints: &Cardinalities) -> Option<[u64; 2]> {
    let ticks = Some(constraints.options.statement_ticks).filter(|&ticks| ticks > 0)?;
    let plain = Sum::new(constraints, vec![1; constraints.len()]);
    if plain.is_contradiction() {
        return Some(plain.balance(constraints));
    }
    let stop = Stop::default();
    let budget = || Budget::new(ticks / 2, &stop);
    Some(match small_sum(constraints, &mut budget()) {
        Ok(Some((core, sum))) => sum.balance(&core),
        _ => contradiction(constraints, &mut budget())
            .ok()??
            .balance(constraints),
    })
}

/// Some of the `constraints`, and a contradictory sum of those with small weights.
fn small_sum<'a>(
    constraints: &Cardinalities<'a>,
    budget: &mut Budget,
) -> Budgeted<Option<(Cardinalities<'a>, Sum)>> {
    let mut is_kept = vec![true; constraints.len()];
    let mut is_needed = vec![false; constraints.len()];
    loop {
        let core = constraints.subset(|index| is_kept[index]);
        let mut relaxation = Relaxation::new(&core);
        for steps in constraints.options.rounding_steps.0 {
            for _ in 0..steps as usize {
                relaxation.step(budget)?;
            }
            if let Some(sum) = rounded(&relaxation, &core, budget)? {
                return Ok(Some((core, sum)));
            }
        }
        let kept = Vec::from_iter((0..constraints.len()).filter(|&index| is_kept[index]));
        let mut doubtful = Vec::from_iter(
            relaxation
                .heaviest_first()
                .into_iter()
                .map(|index| kept[index]),
        );
        doubtful.retain(|&index| !is_needed[index]);
        let mut count = doubtful.len().div_ceil(2);
        loop {
            let Some(&lightest) = doubtful.last() else {
                return Ok(None);
            };
            let mut is_left = is_kept.clone();
            for &index in doubtful.iter().rev().take(count) {
                is_left[index] = false;
            }
            if contradiction(&constraints.subset(|index| is_left[index]), budget)?.is_some() {
                is_kept = is_left;
                break;
            }
            if count == 1 {
                is_needed[lightest] = true;
                doubtful.pop();
            }
            count = count.div_ceil(2);
        }
    }
}

/// A contradiction with small weights near the relaxation's.
fn rounded(
    relaxation: &Relaxation,
    constraints: &Cardinalities,
    budget: &mut Budget,
) -> Budgeted<Option<Sum>> {
    budget.spend(5 * constraints.lits.literal_count() + 50 * constraints.len())?;
    let mut sum = Sum::new(constraints, Vec::new());
    for index in relaxation.heaviest_first() {
        sum.add(constraints, index, 1);
        if sum.is_contradiction() {
            return Ok(Some(sum));
        }
    }
    for top in 2..=constraints.options.proof_weight {
        let sum = relaxation.sum(top, budget)?;
        if sum.is_contradiction() {
            return Ok(Some(sum));
        }
    }
    Ok(None)
}

/// The constraints times their `weights`. A literal that nothing cancels is taken to be true.
fn weighted(constraints: &Cardinalities, weights: &[u32]) -> Vec<Premise> {
    let counts = constraints
        .subset(|index| weights[index] > 0)
        .lits
        .occurrence_counts();
    let premise = |index: usize| {
        let (lits, bound) = constraints.get(index);
        let (lits, source) = match constraints.encodings.get(index) {
            Some(encoding) => (&encoding.0[..], encoding.1.clone()),
            None if bound == 1 => (lits, Source::Clause),
            None => (lits, Source::Cases(Vec::new())),
        };
        let weight = i64::from(weights[index]);
        let cancelled = lits.iter().filter(|&&lit| counts[!lit] > 0);
        let terms: Vec<_> = cancelled.map(|&lit| (lit, weight)).collect();
        let bound = (bound + terms.len())
            .checked_sub(lits.len())
            .filter(|&bound| bound > 0)?;
        Some(Premise {
            terms,
            bound: bound as i64 * weight,
            modulus: None,
            source,
        })
    };
    let used = (0..constraints.len()).filter(|&index| weights[index] > 0);
    used.filter_map(premise).collect()
}
