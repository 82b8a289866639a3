//! Exact cardinality constraints as equations modulo a prime.

use super::constraints::Cardinalities;

use crate::engine::structure::{Equation, Premise, System};
use crate::engine::{Budget, Budgeted};

/// These, apart from 2, are tried only where they divide most variables' number of constraints, or on request.
const PRIMES: [u32; 4] = [2, 3, 5, 7];

/// Multiples of the `exact` constraints that add up to a contradiction modulo a prime, if there are any.
pub(super) fn disagreement(
    constraints: &Cardinalities,
    exact: &[bool],
    tries_all_primes: bool,
    budget: &mut Budget,
) -> Budgeted<Option<Vec<Premise>>> {
    if !constraints.options.remainders {
        return Ok(None);
    }
    let variables = constraints.variables();
    // An exact constraint and its opposite are one equation: keep the lower bound, or a positive first literal.
    let exact = constraints.subset(|index| {
        let (lits, bound) = constraints.get(index);
        exact[index] && (2 * bound, !lits[0].is_positive()) <= (lits.len(), false)
    });
    let counts = exact.lits.occurrence_counts();
    let degrees = counts.chunks(2).map(|signs| signs[0] + signs[1]);
    let used = degrees.filter(|&degree| degree > 0);
    let divides_most = |prime| {
        2 * used.clone().filter(|degree| degree % prime == 0).count() > used.clone().count()
    };
    for prime in PRIMES {
        if prime != 2 && !tries_all_primes && !divides_most(prime) {
            continue;
        }
        budget.spend(20 * variables)?;
        let equations = Vec::from_iter(
            exact
                .iter()
                .map(|(lits, bound)| Equation::new(lits.iter().copied(), bound as u32, prime)),
        );
        if let Some(premises) =
            System::new(&equations, &[], variables, prime).contradiction(budget)?
        {
            return Ok(Some(premises));
        }
    }
    Ok(None)
}
