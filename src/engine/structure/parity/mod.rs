//! Reasoning about XOR constraints.
//!
//! Equations are [recovered](mod@recover) from the clauses, and the variables that only they name are eliminated. If
//! what is left has no solution, the formula is refuted. If it is tangled, so that clause learning alone would lose its
//! way in it, its short consequences become extra clauses and a [search] that understands it starts. The design follows
//! Soos, Nohl and Castelluccia, "Extending SAT Solvers to Cryptographic Problems" (2009).

mod engine;
mod matrix;
mod prove;
mod recover;
mod search;
mod tree;
mod written;

pub(super) use engine::XorEngine;
pub(super) use search::Search;
pub(super) use written::examine_written;

use super::linear::{Equation, System};
use super::residual::Residual;
use super::{Derivation, Finding, Inquiry};
use crate::cnf::{Lit, Var, VarMap};
use crate::engine::{Budget, Budgeted};
use crate::proof::ProofSystem;
use matrix::Matrix;
use recover::{Recovered, recover};

/// The search scans the whole matrix at every decision, which is too slow beyond about a thousand rows and columns.
const MOST_MATRIX_BITS: usize = 1 << 21;
/// Longer equations are not the work of single gates.
const LONGEST_LOCAL: usize = 6;
/// Equations are tangled if their variables are in this many of them on average. In adders and trees it is under two.
const TANGLED_DEGREE: f64 = 2.5;
/// Longer implied equations would take more clauses than they are worth.
const LONGEST_IMPLIED: usize = 3;

pub(super) fn examine(inquiry: &mut Inquiry, budget: &mut Budget) -> Budgeted<Finding> {
    let residual = inquiry.residual;
    let recovered = recover(&residual.formula, budget)?;
    let Recovered {
        equations, others, ..
    } = &recovered;
    inquiry.tally.equations = inquiry.tally.equations.max(equations.len());
    if equations.is_empty() {
        return Ok(Finding::Nothing);
    }
    let variables = others.variable_count();
    let mut in_clauses = VarMap::new(variables, false);
    others
        .literals()
        .iter()
        .for_each(|lit| in_clauses[lit.var()] = true);
    let mostly_equations = 2 * others.clause_count() <= residual.formula.clause_count();
    budget.promising = 10 * others.clause_count() <= residual.formula.clause_count();
    budget.spend(30 * variables + 200 * equations.len())?;

    let mut system = System::new(equations.clone(), variables, 2);
    let definitions = match system.eliminate(|var| !in_clauses[var], budget)? {
        Some(definitions) if system.clone().has_solution(budget)? => definitions,
        _ => return inquiry.refuted(|| prove::refutation(&residual.formula, &recovered, budget)),
    };
    let equations: Vec<_> = system.equations().collect();
    let long: Vec<_> = equations
        .iter()
        .copied()
        .filter(|equation| is_long(equation))
        .collect();
    let all_but_solved = budget.promising && equations.len() <= definitions.len();
    let worth_a_search =
        all_but_solved || is_tangled(&long) || mostly_equations && is_tangled(&equations);
    if !worth_a_search || equations.len() * variables_of(&equations).len() > MOST_MATRIX_BITS {
        return Ok(Finding::Nothing);
    }
    let matrix = Matrix::new(&equations, variables, budget)?;
    let mut implied = with_clauses(matrix.short_equations(LONGEST_IMPLIED), residual, budget)?;
    if inquiry.proof == Some(ProofSystem::Resolution) {
        implied.clear();
    }
    let derivation = match inquiry.proof.is_some() && !implied.is_empty() {
        true => prove::implications(&residual.formula, &recovered, &mut implied, budget)?,
        false => Derivation::default(),
    };
    let search = Search::new(residual, others, &equations, matrix, definitions, budget)?;
    Ok(Finding::Search {
        search: Box::new(search),
        implied: implied
            .into_iter()
            .flat_map(|(_, clauses)| clauses)
            .collect(),
        derivation,
    })
}

fn is_long(equation: &Equation) -> bool {
    equation.len() > LONGEST_LOCAL
}

fn is_tangled(equations: &[&Equation]) -> bool {
    let terms: usize = equations.iter().map(|equation| equation.len()).sum();
    terms as f64 > TANGLED_DEGREE * variables_of(equations).len() as f64
}

fn variables_of(equations: &[&Equation]) -> Vec<Var> {
    let mut vars: Vec<_> = equations
        .iter()
        .flat_map(|equation| equation.vars())
        .collect();
    vars.sort_unstable();
    vars.dedup();
    vars
}

/// Those `equations` that name no product and have new clauses, each with these.
fn with_clauses(
    mut equations: Vec<Equation>,
    residual: &Residual,
    budget: &mut Budget,
) -> Budgeted<Vec<(Equation, Vec<Vec<Lit>>)>> {
    let known = residual.clause_set(budget)?;
    equations.retain(|equation| {
        equation
            .vars()
            .all(|var| var.index() < residual.variables())
    });
    let with_new_clauses = |equation: Equation| {
        let excluding = |row: u32| {
            let lits = equation.vars().enumerate();
            Vec::from_iter(lits.map(|(bit, var)| var.lit(row >> bit & 1 == 0)))
        };
        let wrong =
            (0..1u32 << equation.len()).filter(|row| row.count_ones() % 2 != equation.constant);
        let mut clauses: Vec<_> = wrong.map(excluding).collect();
        clauses.retain(|clause| !known.contains(&clause[..]));
        (!clauses.is_empty()).then_some((equation, clauses))
    };
    Ok(equations.into_iter().filter_map(with_new_clauses).collect())
}
