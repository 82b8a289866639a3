//! The search on XORs that the input states as such, which need not be recovered from their encoding.

use super::search::Search;
use super::{fit_a_matrix, matrix_of};
use crate::cnf::{Constraints, Formula};
use crate::engine::structure::{Conclusion, Derivation, Equation, Options, Residual, System};
use crate::engine::{Budget, Budgeted};

/// The search's models leave the helpers of the encoding unsettled.
pub(crate) fn examine_written(
    formula: &Formula,
    written: &Constraints,
    options: &Options,
    budget: &mut Budget,
) -> Budgeted<Conclusion> {
    budget.promising = true;
    let Some(residual) = Residual::new(&formula.without_xors(), budget)? else {
        return Ok(Conclusion::Refuted(Derivation::default()));
    };
    let xors = written.xors().chain(residual.fixed.chunks(1));
    let equations: Vec<_> = xors
        .map(|lits| Equation::new(lits.iter().copied(), 1, 2))
        .collect();
    // Elimination has left the XORs independent, so only fixed literals can contradict them.
    if !residual.fixed.is_empty()
        && !System::new(equations.clone(), residual.variables(), 2).has_solution(budget)?
    {
        return Ok(Conclusion::Refuted(Derivation::default()));
    }
    let equations: Vec<_> = equations.iter().collect();
    if !fit_a_matrix(&equations, options) {
        return Ok(Conclusion::Nothing);
    }
    let matrix = matrix_of(&equations, residual.variables(), budget)?;
    let mut search = Search::new(
        &residual,
        &residual.formula,
        &equations,
        matrix,
        Vec::new(),
        options,
        budget,
    )?;
    search.is_exhaustive = true;
    Ok(Conclusion::Search {
        search: Box::new(search),
        implied: Formula::new(),
        derivation: Derivation::default(),
    })
}
