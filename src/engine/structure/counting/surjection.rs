//! Proofs that a hole is taken, where there are just as many holes as pigeons.
//!
//! A *hole* is an at-most-one constraint, and its *pigeons* are a clause for each of its literals. If fewer other holes
//! than pigeons cover the rest of those clauses, the sum of both says that some literal of this hole is true. That
//! puts every colour into a full clique, and every symbol into each row of a Latin square.

use rustc_hash::FxHashSet;

use super::constraints::Cardinalities;
use crate::cnf::{Formula, Lit, Occurrences};
use crate::engine::structure::sums::{Premise, Prover, Source};
use crate::engine::structure::{Context, Derivation, LOOKUP_TICKS};
use crate::engine::{Budget, Budgeted};

/// Those of `clauses` that say that a hole is taken and can be proved, with their derivation.
pub(super) fn prove(
    clauses: &Formula,
    constraints: &Cardinalities,
    context: &Context,
    budget: &mut Budget,
) -> Budgeted<(Formula, Derivation)> {
    budget.spend(5 * constraints.lits.literal_count())?;
    let options = context.options;
    let holders = Occurrences::new(&constraints.lits);
    let mut prover = Prover::new(context, &Formula::new(), options.proof_variables);
    for clause in clauses
        .clauses()
        .filter(|clause| clause.len() >= options.shortest_proved)
    {
        let Some(premises) = premises(clause, constraints, &holders, budget)? else {
            continue;
        };
        budget.promising = true;
        if !prover.derive(premises, &[clause.to_vec()], budget)? {
            break;
        }
    }
    Ok((prover.proved, prover.derivation))
}

/// The pigeons of `seats` and their other holes, both chosen greedily, if the holes are too few.
fn premises(
    seats: &[Lit],
    constraints: &Cardinalities,
    holders: &Occurrences,
    budget: &mut Budget,
) -> Budgeted<Option<Vec<Premise>>> {
    let with = |lit: Lit| {
        holders
            .of(lit)
            .iter()
            .map(|&index| constraints.get(index as usize))
    };
    let mut pigeons = Vec::new();
    let mut named = FxHashSet::from_iter(seats.iter().map(|seat| seat.var()));
    for &seat in seats {
        budget.spend(LOOKUP_TICKS * seats.len() * holders.of(seat).len())?;
        let is_apart = |lits: &[Lit]| {
            lits.iter()
                .all(|lit| *lit == seat || !named.contains(&lit.var()))
        };
        let Some((pigeon, _)) = with(seat).find(|&(lits, bound)| bound == 1 && is_apart(lits))
        else {
            return Ok(None);
        };
        named.extend(pigeon.iter().map(|lit| lit.var()));
        pigeons.push(pigeon);
    }

    let mut others = pigeons.concat();
    others.retain(|lit| !seats.contains(lit));
    let mut uncovered = FxHashSet::from_iter(others.iter().map(|&lit| !lit));
    let mut premises = Vec::from_iter(pigeons.iter().map(|pigeon| premise(pigeon, 1)));
    for lit in others {
        if !uncovered.contains(&!lit) {
            continue;
        } else if premises.len() == 2 * seats.len() - 1 {
            return Ok(None);
        }
        budget.spend(LOOKUP_TICKS * seats.len() * holders.of(!lit).len())?;
        let holes = with(!lit).filter(|&(lits, bound)| bound + 1 == lits.len());
        let parts = holes.map(|(lits, _)| {
            Vec::from_iter(lits.iter().copied().filter(|lit| uncovered.contains(lit)))
        });
        let hole = parts.max_by_key(Vec::len).unwrap_or_else(|| vec![!lit]);
        for lit in &hole {
            uncovered.remove(lit);
        }
        premises.push(premise(&hole, hole.len() - 1));
    }
    Ok(Some(premises))
}

fn premise(lits: &[Lit], bound: usize) -> Premise {
    Premise {
        terms: lits.iter().map(|&lit| (lit, 1)).collect(),
        bound: bound as i64,
        modulus: None,
        source: if bound <= 1 {
            Source::Clause
        } else {
            Source::Cases(Vec::new())
        },
    }
}
