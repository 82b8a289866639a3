//! Reasoning about XOR constraints.
//!
//! Equations are [recovered](mod@recover) from the clauses, and the variables that only they name are eliminated. If
//! what is left has no solution, the formula is refuted. If it is tangled, so that clause learning alone would lose its
//! way in it, its short consequences become extra clauses and a [search] that understands it starts. The design follows
//! Soos, Nohl and Castelluccia, "Extending SAT Solvers to Cryptographic Problems" (2009).

mod prove;
mod recover;
mod search;

pub(super) use search::{Search, XorEngine};

use rustc_hash::FxHashMap;

use super::{Conclusion, Context, Derivation, Equation, Options, Residual, System};
use crate::cnf::{Formula, Line, Lit, Matrix, Var, VarMap};
use crate::engine::{Budget, Budgeted, Stop};
use crate::proof::ProofSystem;
use crate::sorting::distinct;
use recover::{Recovered, recover};

pub(super) fn examine(context: &mut Context, budget: &mut Budget) -> Budgeted<Conclusion> {
    let Context {
        residual,
        options,
        proof,
        ..
    } = *context;
    let recovered = recover(&residual.formula, options, budget)?;
    let Recovered {
        equations, others, ..
    } = &recovered;
    context.counts.equations = context.counts.equations.max(equations.len() as u64);
    if equations.is_empty() {
        return Ok(Conclusion::Nothing);
    }
    let variables = others.variable_count();
    let in_clauses = VarMap::named_by(variables, others.literals());
    let mostly_equations = options.is_mostly_replaced(others.clause_count(), &residual.formula);
    budget.promising = others.clause_count() as f64
        <= options.promising_xors * residual.formula.clause_count() as f64;
    budget.spend(30 * variables + 200 * equations.len())?;

    let mut system = System::new(equations.clone(), variables, 2);
    let definitions = match system.eliminate(|var| !in_clauses[var], budget)? {
        Some(definitions) if system.clone().has_solution(budget)? => definitions,
        _ => return context.refuted(|| prove::refutation(context, &recovered, budget)),
    };
    let equations: Vec<_> = system.equations().collect();
    let mut long = equations.clone();
    long.retain(|equation| equation.len() > options.longest_local);
    let is_tangled = |equations: &[&Equation]| {
        let terms: usize = equations.iter().map(|equation| equation.len()).sum();
        terms as f64 > options.tangled_degree * variables_of(equations).len() as f64
    };
    let all_but_solved = budget.promising && equations.len() <= definitions.len();
    let worth_a_search =
        all_but_solved || is_tangled(&long) || mostly_equations && is_tangled(&equations);
    if !worth_a_search || !fit_a_matrix(&equations, options) {
        return Ok(Conclusion::Nothing);
    }
    let matrix = matrix_of(&equations, budget)?;
    let mut implied = with_clauses(
        short_equations(&matrix, options.longest_implied),
        residual,
        budget,
    )?;
    if proof == Some(ProofSystem::Resolution) {
        implied.clear();
    }
    let derivation = if proof.is_some() && !implied.is_empty() {
        prove::implications(context, &recovered, &mut implied, budget)?
    } else {
        Derivation::default()
    };
    let search = Search {
        equations: equations.into_iter().cloned().collect(),
        clauses: recovered.others,
        definitions,
        fixed: residual.fixed.clone(),
    };
    Ok(Conclusion::Search {
        search: Box::new(search),
        implied: implied
            .into_iter()
            .flat_map(|(_, clauses)| clauses)
            .collect(),
        derivation,
    })
}

/// XORs that follow from `formula`, in which no clause names a variable twice.
pub(crate) fn recovered_xors(formula: &Formula, options: &Options) -> Option<Vec<Line>> {
    let (stop, options) = (
        Stop::default(),
        Options {
            products: false,
            ..*options
        },
    );
    let budget = &mut Budget::new(options.last_allowance, &stop);
    let residual = Residual::new(formula, budget).ok()??;
    let recovered = recover(&residual.formula, &options, budget).ok()?;
    Some(recovered.equations.iter().map(line_of).collect())
}

fn line_of(equation: &Equation) -> Line {
    let mut lits = Vec::from_iter(equation.vars().map(Var::positive));
    match lits.first_mut() {
        Some(first) => *first = first.negated_if(equation.constant == 0),
        None => return Line::at_least(equation.constant.into(), []),
    }
    Line::xor(lits)
}

/// The `equations` must have a solution, and variables.
fn matrix_of(equations: &[&Equation], budget: &mut Budget) -> Budgeted<Matrix> {
    let lines = Vec::from_iter(equations.iter().map(|equation| line_of(equation)));
    let mut matrix = Matrix::new(
        variables_of(equations),
        lines.iter().map(|xor| (&xor.lits[..], true)),
    );
    while let Some(row) = matrix.next_waiting() {
        matrix.examine(row);
        budget.spend(std::mem::take(&mut matrix.ticks))?;
    }
    Ok(matrix)
}

/// Implied equations over at most `length` variables: short rows, and sums of two that differ only in their pivots.
fn short_equations(matrix: &Matrix, length: usize) -> Vec<Equation> {
    let mut equations = Vec::new();
    let mut first_with_tail = FxHashMap::default();
    for xor in matrix.xors() {
        if xor.len() > 2 {
            let first = *first_with_tail.entry(xor[1..].to_vec()).or_insert(xor[0]);
            equations.extend((first != xor[0]).then(|| Equation::new([first, xor[0]], 0, 2)));
        }
        if xor.len() <= length {
            equations.push(Equation::new(xor, 1, 2));
        }
    }
    equations
}

fn fit_a_matrix(equations: &[&Equation], options: &Options) -> bool {
    equations.len() * variables_of(equations).len() <= options.matrix_bits
}

fn variables_of(equations: &[&Equation]) -> Vec<Var> {
    distinct(equations.iter().flat_map(|equation| equation.vars()))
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
