//! Proofs of what Gaussian elimination finds, as sums of the recovered equations.

use std::borrow::Cow;

use super::recover::Recovered;
use crate::cnf::{Formula, Lit};
use crate::engine::structure::linear::{Equation, Factors, System};
use crate::engine::structure::sums::{self, Premise, Prover};
use crate::engine::structure::{Context, Derivation};
use crate::engine::{Budget, Budgeted};
use crate::sorting::ColdSort;

/// A refutation of the residual, whose equations have no solution.
pub(super) fn refutation(
    context: &Context,
    recovered: &Recovered,
    budget: &mut Budget,
) -> Budgeted<Option<Derivation>> {
    let variables = recovered.others.variable_count();
    let Some(factors) = System::contradiction(&recovered.equations, variables, 2, budget)? else {
        return Ok(None);
    };
    let (formula, derivation) = with_products(&context.residual.formula, recovered);
    sums::refute(
        &formula,
        derivation,
        premises(factors, recovered),
        context.options,
        budget,
    )
}

/// Derives the clauses of the `implied` equations, the cheapest first, and keeps those that it gets to.
pub(super) fn implications(
    context: &Context,
    recovered: &Recovered,
    implied: &mut Vec<(Equation, Vec<Vec<Lit>>)>,
    budget: &mut Budget,
) -> Budgeted<Derivation> {
    let variables = recovered.others.variable_count();
    let goals = implied.iter().map(|(equation, _)| equation);
    let factors = System::combinations(&recovered.equations, goals, variables, budget)?;
    let mut pending: Vec<_> = factors.into_iter().zip(implied.drain(..)).collect();
    pending.retain(|(factors, _)| !factors.is_empty());
    pending.sort_cold_by_key(|(factors, _)| factors.len());
    let (formula, derivation) = with_products(&context.residual.formula, recovered);
    let mut prover = Prover::new(
        &formula,
        derivation,
        context.options.implied_variables,
        context.options,
    );
    for (factors, (equation, clauses)) in pending {
        if !prover.derive(premises(factors, recovered), &clauses, budget)? {
            break;
        }
        implied.push((equation, clauses));
    }
    Ok(prover.derivation)
}

/// `formula` with the definitions of the products, and the derivation of those.
fn with_products<'a>(
    formula: &'a Formula,
    recovered: &Recovered,
) -> (Cow<'a, Formula>, Derivation) {
    let mut formula = Cow::Borrowed(formula);
    let mut derivation = Derivation::new(recovered.others.variable_count());
    for clause in recovered.products.clauses() {
        formula.to_mut().add_clause(clause);
        derivation.add(clause.iter().copied());
    }
    (formula, derivation)
}

fn premises(factors: Factors, recovered: &Recovered) -> Vec<Premise> {
    let premise = |(index, factor): (usize, u32)| {
        let table = recovered.tables.clause(index).iter().map(|lit| lit.var());
        recovered.equations[index].premise(factor, 2, table.collect())
    };
    factors.into_iter().map(premise).collect()
}
