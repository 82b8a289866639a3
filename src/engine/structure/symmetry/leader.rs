//! Clauses that hold in the leader: the model that is lexicographically greatest, read along one order of literals.
//!
//! A symmetry carries the leader to another model, which cannot be greater. That is all that the clauses say, so they
//! are sound for any order and any set of symmetries (Crawford, Ginsberg, Luks and Roy, "Symmetry-Breaking
//! Predicates for Search Problems", 1996). The encoding is that of BreakID.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::finder::Symmetry;
use super::orbits::Orbits;
use crate::cnf::{Formula, Lit, VarMap};
use crate::engine::structure::Context;
use crate::engine::{Budget, Budgeted};
use crate::sorting::ColdSort;

/// `order` holds both literals of every moved variable. Helper variables follow those of the residual.
pub(super) fn clauses(
    order: &[Lit],
    mut symmetries: Vec<Symmetry>,
    context: &Context,
    budget: &mut Budget,
) -> Budgeted<Formula> {
    let variables = context.residual.variables();
    // Each variable is read once, by whichever of its literals comes first.
    let mut places = VarMap::new(variables, None);
    for (place, &lit) in order.iter().enumerate().rev() {
        places[lit.var()] = Some((place, lit));
    }
    for symmetry in &mut symmetries {
        budget.spend(20 * symmetry.len())?;
        symmetry.retain(|&(lit, _)| places[lit.var()].is_some_and(|(_, read)| read == lit));
        symmetry.sort_cold_by_key(|(lit, _)| places[lit.var()]);
    }
    symmetries.sort_cold_by_key(|symmetry| Reverse(places[symmetry[0].0.var()]));

    let mut clauses = Formula::with_variables(variables);
    let mut orbits = Orbits::new(variables);
    for group in symmetries.chunk_by(|a, b| a[0].0 == b[0].0) {
        budget.spend(10 * order.len())?;
        for symmetry in group {
            orbits.add(symmetry);
            compare(symmetry, context.options.comparisons, &mut clauses);
        }
        // No symmetry so far moves anything before `first`, so no literal of its orbit is true unless it is.
        let first = group[0][0].0;
        for &other in order
            .iter()
            .filter(|&&other| other != first && orbits.are_joined(first, other))
        {
            clauses.add_clause(&[first, !other][..if other == !first { 1 } else { 2 }]);
        }
    }
    Ok(clauses)
}

/// Says that a literal is at least its image, as long as all earlier ones equal theirs. The first pair is left to
/// the clauses of its orbit.
fn compare(symmetry: &Symmetry, most: usize, clauses: &mut Formula) {
    let mut compared = FxHashSet::default();
    // The second half of a swap is equal if the first is.
    let is_new = |&(lit, image): &(Lit, Lit)| {
        !compared.contains(&(image, lit))
            && !compared.contains(&(!image, !lit))
            && compared.insert((lit, image))
    };
    let mut pairs: Vec<_> = symmetry.iter().copied().filter(is_new).take(most).collect();
    // A literal never equals its negation, so nothing after that is compared.
    if let Some(at) = pairs.iter().position(|&(lit, image)| image == !lit) {
        pairs.truncate(at + 1);
    }
    let mut unequal = None;
    for window in pairs.windows(2) {
        let [(earlier, its_image), (lit, image)] = [window[0], window[1]];
        let equal = clauses.add_variable();
        for evidence in [earlier, !its_image] {
            clauses.add_clause(&[&[evidence, equal], unequal.as_slice()].concat());
        }
        clauses.add_clause(&[!equal, lit, !image][..if image == !lit { 2 } else { 3 }]);
        unequal = Some(!equal);
    }
}
