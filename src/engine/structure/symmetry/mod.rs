//! Finding symmetries and breaking them.
//!
//! If symmetries carry one literal of a clause to all the others, then some model, if there is any, makes that
//! literal true. Fixing it and starting again on what is left colours a clique, seats one pigeon after another, and
//! often ends in a conflict. When no such clause remains, the symmetries that are left go to [`leader`].

mod finder;
mod leader;
mod orbits;
mod partition;

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::meter::{Meter, Metered};
use super::residual::Residual;
use super::{Finding, Tally};
use crate::cnf::{Lit, Var};
use crate::engine::Rng;
use finder::Finder;
use partition::Partition;

/// Symmetries are left alone unless they move one variable in this many: local ones cost a search more than they save.
const SMALLEST_SHARE: usize = 3;
/// How many clauses that look symmetric may turn out not to be, before fixing ends.
const MOST_DISAPPOINTMENTS: usize = 3;

pub(super) fn examine(residual: &Residual, rng: &mut Rng, tally: &mut Tally, meter: &mut Meter) -> Metered<Finding> {
    let partition = Partition::new(residual, meter)?;
    let variables = || Var::first(residual.variables()).map(Var::positive);
    let used = variables().filter(|&lit| residual.clauses_with(lit).len() + residual.clauses_with(!lit).len() > 0);
    let fewest_moved = used.count().div_ceil(SMALLEST_SHARE);
    if variables().filter(|&lit| partition.cell_of(lit).len() > 1).count() < fewest_moved {
        return Ok(Finding::Nothing);
    }
    meter.promising = true;
    let choices = symmetric_looking_clauses(residual, &partition, meter)?;
    let mut finder = Finder::new(residual, partition, meter)?;
    for clause in choices.into_iter().take(MOST_DISAPPOINTMENTS) {
        if finder.are_alike(clause, rng, meter)? {
            let left = residual.with(clause[0], meter)?;
            tally.choices += 1;
            return Ok(left.map_or(Finding::Refuted, |left| Finding::Choice(clause[0], Box::new(left))));
        }
    }
    let (order, symmetries) = finder.generators(meter)?;
    let moved: FxHashSet<_> = symmetries.iter().flatten().map(|(lit, _)| lit.var()).collect();
    tally.symmetries = symmetries.len();
    if moved.len() < fewest_moved {
        return Ok(Finding::Nothing);
    }
    leader::clauses(&order, symmetries, residual.variables(), meter).map(Finding::Clauses)
}

/// A clause for each cell that holds whole ones, best first: those whose choice narrows most other such clauses, as
/// the next vertex of a clique does. A choice that implies nothing would use up more symmetry than it is worth.
fn symmetric_looking_clauses<'a>(
    residual: &'a Residual,
    partition: &Partition,
    meter: &mut Meter,
) -> Metered<Vec<&'a [Lit]>> {
    meter.spend(4 * residual.formula.literals().len())?;
    let in_one_cell = |clause: &[Lit]| clause.iter().all(|&lit| partition.cell_of(lit) == partition.cell_of(clause[0]));
    let eligible: Vec<_> = residual.formula.clauses().map(|clause| clause.len() > 2 && in_one_cell(clause)).collect();
    let mut probe = residual.probe();
    let mut cells = FxHashSet::default();
    let mut scored = Vec::new();
    for (index, clause) in residual.formula.clauses().enumerate().filter(|&(index, _)| eligible[index]) {
        if !cells.insert(partition.cell_of(clause[0])) {
            continue;
        }
        let Some(implied) = probe.consequences(clause[0], meter)? else { return Ok(vec![clause]) };
        let shortened = implied.iter().flat_map(|&lit| residual.occurrences.of(!lit));
        let narrowed = shortened.filter(|&&other| other as usize != index && eligible[other as usize]).count();
        if implied.len() > 1 {
            scored.push((Reverse((narrowed, clause.len(), implied.len())), clause));
        }
    }
    scored.sort_unstable();
    Ok(scored.into_iter().map(|(_, clause)| clause).collect())
}
