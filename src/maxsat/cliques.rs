//! Soft literals of which at most one can hold. Each such clique stands for all the cores that are pairs in it, which
//! clause learning would find one by one (Ignatiev, Morgado and Marques-Silva, "RC2", 2019).

use crate::cnf::{Formula, Lit, LitMap, Propagator};
use crate::sorting::{ColdSort, distinct};

/// For each of the ascending `lits`, the others that it excludes, ascending, as far as unit propagation shows within about `budget`
/// ticks; and those that cannot hold at all.
pub(super) fn rivals(
    formula: &Formula,
    lits: &[Lit],
    budget: usize,
) -> (LitMap<Vec<Lit>>, Vec<Lit>) {
    let mut rivals = LitMap::new(formula.variable_count(), Vec::new());
    let mut refuted = Vec::new();
    let mut propagator = Propagator::new(formula);
    // If the units clash, there is no solution to be wrong about.
    propagator.assume_units();
    let root = propagator.trail().len();
    for &lit in lits {
        if propagator.ticks > budget {
            break;
        } else if !propagator.assume(lit) {
            refuted.push(lit);
        } else {
            for &implied in &propagator.trail()[root..] {
                if lits.binary_search(&!implied).is_ok() {
                    rivals[lit].push(!implied);
                    rivals[!implied].push(lit);
                }
            }
        }
        propagator.backtrack(root);
    }
    for &lit in lits {
        rivals[lit] = distinct(rivals[lit].drain(..));
    }
    (rivals, refuted)
}

/// A clique with `first` in it, to which no `is_open` literal can be added. Of those that could, it always takes the
/// one with the fewest rivals, which has the least chance of another clique.
pub(super) fn clique(
    rivals: &LitMap<Vec<Lit>>,
    first: Lit,
    is_open: impl Fn(&Lit) -> bool,
) -> Vec<Lit> {
    let (mut clique, mut candidates) = (vec![first], rivals[first].clone());
    candidates.retain(is_open);
    candidates.sort_cold_by_key(|&lit| rivals[lit].len());
    while let Some(&next) = candidates.first() {
        clique.push(next);
        candidates.retain(|lit| rivals[next].binary_search(lit).is_ok());
    }
    clique
}
