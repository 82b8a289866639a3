//! Reasoning about XOR constraints.
//!
//! Equations are [recovered](mod@recover) from the clauses, and the variables that only they name are eliminated. If
//! what is left has no solution, the formula is refuted. If it is tangled, so that clause learning alone would lose its
//! way in it, its short consequences become extra clauses and a [search] that understands it starts. The design follows
//! Soos, Nohl and Castelluccia, "Extending SAT Solvers to Cryptographic Problems" (2009).

mod recover;
mod search;

pub(super) use search::{Search, XorEngine};

use rustc_hash::FxHashMap;

use super::sums::{self, Prover};
use super::{Conclusion, Context, Derivation, Equation, Options, Residual};
use crate::cnf::{Formula, Line, Lit, Matrix, Var, VarMap};
use crate::engine::{Budget, Budgeted, Stop};
use crate::proof::ProofSystem;
use crate::sorting::{ColdSort, distinct};
use recover::{Recovered, recover};

/// Equations, each with those of its clauses that the formula lacks.
type Implied = Vec<(Equation, Vec<Vec<Lit>>)>;

pub(super) fn examine(context: &mut Context, budget: &mut Budget) -> Budgeted<Conclusion> {
    let Context {
        residual,
        options,
        proof,
        ..
    } = *context;
    let recovered = recover(&residual.formula, options, budget)?;
    let Recovered {
        equations,
        products,
        others,
        ..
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

    let mut system = recovered.system();
    let definitions = match system.eliminate(&|var| !in_clauses[var], budget)? {
        Some(definitions) if system.clone().contradiction(budget)?.is_none() => definitions,
        _ => {
            return context.refuted(|| {
                sums::refute(
                    context,
                    products,
                    recovered.system().contradiction(budget)?,
                    budget,
                )
            });
        }
    };
    let xors = system.xors();
    let long = xors.filtered(|_, xor| xor.len() > options.longest_local);
    let is_tangled = |xors: &Formula| {
        xors.literal_count() as f64 > options.tangled_degree * variables_of(xors).len() as f64
    };
    let all_but_solved = budget.promising && xors.clause_count() <= definitions.len();
    let worth_a_search =
        all_but_solved || is_tangled(&long) || mostly_equations && is_tangled(&xors);
    if !worth_a_search || xors.clause_count() * variables_of(&xors).len() > options.matrix_bits {
        return Ok(Conclusion::Nothing);
    }
    let short = short_equations(&xors, options.longest_implied, budget)?;
    let implied = with_clauses(short, residual, budget)?;
    let (implied, derivation) = match proof {
        Some(ProofSystem::Resolution) => Default::default(),
        Some(_) if !implied.is_empty() => prove(context, &recovered, implied, budget)?,
        _ => (
            implied.iter().flat_map(|(_, clauses)| clauses).collect(),
            Derivation::default(),
        ),
    };
    let search = Search {
        xors,
        clauses: recovered.others,
        definitions,
        fixed: residual.fixed.clone(),
    };
    Ok(Conclusion::Search(search, implied, derivation))
}

/// Derives the clauses of the `implied` equations, the cheapest first, and returns those that it gets to.
fn prove(
    context: &Context,
    recovered: &Recovered,
    implied: Implied,
    budget: &mut Budget,
) -> Budgeted<(Formula, Derivation)> {
    let mut system = recovered.system();
    let definitions = system.eliminate(&|_| true, budget)?.unwrap_or_default();
    let mut pending = Vec::new();
    for (equation, clauses) in implied {
        pending.push((
            system.combination(&equation, &definitions, budget)?,
            clauses,
        ));
    }
    pending.sort_cold_by_key(|(factors, _)| factors.len());
    let mut prover = Prover::new(
        context,
        &recovered.products,
        context.options.implied_variables,
    );
    for (factors, clauses) in pending {
        if !factors.is_empty() && !prover.derive(system.premises(factors), &clauses, budget)? {
            break;
        }
    }
    Ok((prover.proved, prover.derivation))
}

/// XORs that follow from `formula`, in which no clause names a variable twice.
pub(crate) fn recovered_xors(formula: &Formula, options: &Options) -> Option<Vec<Line>> {
    let stop = Stop::default();
    let options = Options {
        products: false,
        ..*options
    };
    let budget = &mut Budget::new(options.last_allowance, &stop);
    let residual = Residual::new(formula, budget).ok()??;
    let recovered = recover(&residual.formula, &options, budget).ok()?;
    Some(
        recovered
            .equations
            .iter()
            .map(Equation::xor)
            .map(Line::xor)
            .collect(),
    )
}

/// Equations over at most `length` variables that `xors`, which have a solution, imply: the short rows of their echelon
/// form, and sums of two that differ only in their pivots.
fn short_equations(xors: &Formula, length: usize, budget: &mut Budget) -> Budgeted<Vec<Equation>> {
    let mut matrix = Matrix::new(variables_of(xors), xors.clauses().map(|xor| (xor, true)));
    while let Some(row) = matrix.next_waiting() {
        matrix.examine(row);
        budget.spend(std::mem::take(&mut matrix.ticks))?;
    }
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
    Ok(equations)
}

fn variables_of(xors: &Formula) -> Vec<Var> {
    distinct(xors.literals().iter().map(|lit| lit.var()))
}

/// Those `equations` that name no product and have new clauses.
fn with_clauses(
    equations: Vec<Equation>,
    residual: &Residual,
    budget: &mut Budget,
) -> Budgeted<Implied> {
    let known = residual.clause_set(budget)?;
    let with_new_clauses = |equation: Equation| {
        let excluding = |row: u32| {
            let lits = equation.vars().enumerate();
            Vec::from_iter(lits.map(|(bit, var)| var.lit(row >> bit & 1 == 0)))
        };
        let wrong =
            (0..1u32 << equation.len()).filter(|row| row.count_ones() % 2 != equation.constant);
        let mut clauses: Vec<_> = wrong.map(excluding).collect();
        clauses.retain(|clause| !known.contains(&clause[..]));
        let has_product = equation
            .vars()
            .any(|var| var.index() >= residual.variables());
        (!has_product && !clauses.is_empty()).then_some((equation, clauses))
    };
    Ok(equations.into_iter().filter_map(with_new_clauses).collect())
}
