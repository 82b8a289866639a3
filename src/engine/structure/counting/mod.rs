//! Counting arguments over cardinality constraints.
//!
//! Cliques of binary clauses ([`pairs`]), [`binomial`] encodings and those with helper variables ([`encoded`]) give
//! constraints that are stronger than their clauses. Three arguments are tried on them: a weighted sum that no
//! assignment reaches ([`relaxation`]), a sum that is only just reached, which makes its constraints exact, and exact
//! constraints that disagree modulo a prime ([`remainders`]).

mod binomial;
mod blocked;
mod certificate;
mod constraints;
mod encoded;
mod helpers;
mod pairs;
mod pigeons;
mod relaxation;
mod remainders;
mod surjection;

use rustc_hash::FxHashSet;

use super::residual::{LOOKUP_TICKS, Residual};
use super::sums::{self, Premise, follows_from_encoding};
use super::{Derivation, Finding, Inquiry};
use crate::cnf::{Constraints, Formula, Lit};
use crate::engine::{Budget, Budgeted};
use constraints::Cardinalities;
use encoded::{Encoding, Pruning};
use pairs::Pairs;
use relaxation::{Relaxation, Sum, Trend, contradiction};

/// A sum with no slack needs its weights exactly, so only ratios of numbers up to this are tried.
const COARSE_WEIGHTS: u32 = 4;
/// Asking this much more of every constraint turns a sum with no slack into a contradiction, which descent can find.
const SURPLUS: f64 = 0.1;
/// Where such a sum has small weights, they settle within this many steps.
const SETTLING_STEPS: usize = 100;

/// Counts with the at-most-one constraints that are written, or also with those `hidden` behind helper variables.
pub(super) fn examine(
    inquiry: &mut Inquiry,
    hidden: bool,
    budget: &mut Budget,
) -> Budgeted<Finding> {
    let (residual, variables) = (inquiry.residual, inquiry.residual.variables());
    let mut constraints = Cardinalities::default();
    let mut pairs = Pairs::written(residual, budget)?;
    if hidden {
        let written = std::mem::replace(&mut pairs, Pairs::propagated(residual, budget)?);
        if pairs.is_within(&written) {
            return Ok(Finding::Nothing);
        }
        written.cover(&mut constraints, budget)?;
    }
    pairs.cover(&mut constraints, budget)?;
    binomial::cover(residual, &mut constraints, budget)?;
    let strong = constraints.strong();
    inquiry.tally.constraints = inquiry.tally.constraints.max(strong);
    if strong == 0 {
        return Ok(Finding::Nothing);
    }
    // The formula is mostly cardinality constraints if they replace most of its clauses.
    let mostly_constraints = 2 * constraints.len() <= residual.formula.clause_count();
    budget.promising = mostly_constraints && 4 * strong >= constraints.len();
    let constraints = constraints.focused(variables);
    if contradiction(&constraints, variables, budget)?.is_some() {
        budget.promising = true;
        return inquiry.refuted(|| {
            // Diagrams modulo a prime are far narrower, where they suffice.
            let exact = exactness(&constraints, &pairs, budget)?;
            let premises = remainders::disagreement(&constraints, &exact, variables, true, budget)?;
            if let Some(derivation) = prove(premises, residual, budget)? {
                return Ok(Some(derivation));
            }
            prove(
                certificate::premises(&constraints, variables, budget)?,
                residual,
                budget,
            )
        });
    }
    budget.promising = false;
    let exact = exactness(&constraints, &pairs, budget)?;
    // What is proved after a cut could not be passed on.
    let tightens = mostly_constraints && (inquiry.proof.is_none() || inquiry.tally.choices == 0);
    if tightens && let Some(clauses) = tighten(&constraints, &exact, residual, budget)? {
        let (clauses, derivation) = match inquiry.proof {
            None => (clauses, Derivation::default()),
            Some(_) => surjection::prove(&clauses, &constraints, residual, budget)?,
        };
        if clauses.clause_count() > 0 {
            return Ok(Finding::Clauses(clauses, derivation));
        }
    }
    match remainders::disagreement(&constraints, &exact, variables, false, budget)? {
        None => Ok(Finding::Nothing),
        premises => inquiry.refuted(|| prove(premises, residual, budget)),
    }
}

/// Counts with the cardinality lines of the input and the clauses beside them. It proves nothing.
pub(super) fn examine_written(
    formula: &Formula,
    written: &Constraints,
    budget: &mut Budget,
) -> Budgeted<Finding> {
    let (variables, refuted) = (
        formula.written().variables,
        Finding::Refuted(Derivation::default()),
    );
    let mut clauses = Formula::with_variables(variables);
    formula
        .clauses()
        .take(formula.written().clauses)
        .for_each(|clause| clauses.add_clause(clause));
    let Some(clauses) = Residual::new(&clauses, budget)? else {
        return Ok(refuted);
    };
    let mut constraints = Cardinalities::default();
    for (lits, bound) in written
        .cardinalities()
        .chain(clauses.fixed.chunks(1).map(|unit| (unit, 1)))
    {
        budget.spend(20 * lits.len())?;
        let mut sorted = lits.to_vec();
        sorted.sort_unstable();
        if (1..=lits.len()).contains(&bound)
            && sorted.windows(2).all(|pair| pair[0].var() != pair[1].var())
        {
            constraints.push(&sorted, bound);
        }
    }
    let pairs = Pairs::written(&clauses, budget)?;
    pairs.cover(&mut constraints, budget)?;
    binomial::cover(&clauses, &mut constraints, budget)?;
    budget.promising = 4 * constraints.strong() >= constraints.len();
    let constraints = constraints.focused(variables);
    if contradiction(&constraints, variables, budget)?.is_some() {
        return Ok(refuted);
    }
    budget.promising = false;
    let exact = exactness(&constraints, &pairs, budget)?;
    let disagreement = remainders::disagreement(&constraints, &exact, variables, false, budget)?;
    Ok(disagreement.map_or(Finding::Nothing, |_| refuted))
}

/// Counts within a part of the formula that looks like too many [`pigeons`].
pub(super) fn examine_pigeons(inquiry: &mut Inquiry, budget: &mut Budget) -> Budgeted<Finding> {
    let Some(part) = pigeons::find(inquiry.residual, budget)? else {
        return Ok(Finding::Nothing);
    };
    let Some(part) = Residual::new(&part, budget)? else {
        return Ok(Finding::Nothing);
    };
    let (mut constraints, variables) = (Cardinalities::default(), part.variables());
    Pairs::written(&part, budget)?.cover(&mut constraints, budget)?;
    binomial::cover(&part, &mut constraints, budget)?;
    inquiry.tally.constraints = inquiry.tally.constraints.max(constraints.strong());
    match contradiction(&constraints, variables, budget)? {
        None => Ok(Finding::Nothing),
        Some(_) => inquiry.refuted(|| {
            prove(
                certificate::premises(&constraints, variables, budget)?,
                &part,
                budget,
            )
        }),
    }
}

/// Counts with the constraints behind counters, totalizers and sorting networks.
pub(super) fn examine_encodings(inquiry: &mut Inquiry, budget: &mut Budget) -> Budgeted<Finding> {
    for pruning in [Pruning::PureLiterals, Pruning::BlockedClauses] {
        let (encodings, others) = encoded::guess(&inquiry.residual.formula, pruning, budget)?;
        if encodings.is_empty() {
            break;
        } else if let refuted @ Finding::Refuted(_) =
            count_with(encodings, &others, inquiry, budget)?
        {
            return Ok(refuted);
        }
    }
    Ok(Finding::Nothing)
}

fn count_with(
    encodings: Vec<Encoding>,
    others: &Formula,
    inquiry: &mut Inquiry,
    budget: &mut Budget,
) -> Budgeted<Finding> {
    let (residual, variables) = (inquiry.residual, inquiry.residual.variables());
    let mut constraints = Cardinalities::guessed(encodings);
    if let Some(others) = Residual::new(others, budget)? {
        Pairs::written(&others, budget)?.cover(&mut constraints, budget)?;
        binomial::cover(&others, &mut constraints, budget)?;
    }
    let mut constraints = constraints.focused(variables);
    while let Some(sum) = contradiction(&constraints, variables, budget)? {
        budget.promising = true;
        let mut is_wrong = vec![false; constraints.len()];
        let mut is_checked = vec![true; constraints.len()];
        for (index, guess) in constraints.encodings.iter().enumerate() {
            is_checked[index] = sum.weights[index] > 0;
            is_wrong[index] = is_checked[index]
                && !follows_from_encoding(&guess.lits, guess.bound, &guess.excerpt, budget)?;
        }
        if !is_wrong.contains(&true) {
            let checked = constraints.subset(|index| is_checked[index]);
            inquiry.tally.constraints = inquiry.tally.constraints.max(checked.strong());
            return inquiry.refuted(|| {
                prove(
                    certificate::premises(&checked, variables, budget)?,
                    residual,
                    budget,
                )
            });
        }
        constraints = constraints.subset(|index| !is_wrong[index]);
        budget.promising = false;
    }
    Ok(Finding::Nothing)
}

fn prove(
    premises: Option<Vec<Premise>>,
    residual: &Residual,
    budget: &mut Budget,
) -> Budgeted<Option<Derivation>> {
    let derivation = Derivation::new(residual.variables());
    premises.map_or(Ok(None), |premises| {
        sums::refute(&residual.formula, derivation, premises, budget)
    })
}

/// For each constraint, whether the others plainly keep it from being exceeded.
fn exactness(
    constraints: &Cardinalities,
    pairs: &Pairs,
    budget: &mut Budget,
) -> Budgeted<Vec<bool>> {
    budget.spend(3 * LOOKUP_TICKS * constraints.len())?;
    let all: FxHashSet<_> = constraints.iter().collect();
    let mut opposite = Vec::new();
    let is_exact = |(lits, bound): (&[Lit], usize)| {
        opposite.clear();
        opposite.extend(lits.iter().map(|&lit| !lit));
        all.contains(&(&opposite[..], lits.len() - bound))
            || bound == 1 && pairs.are_exclusive(lits)
    };
    Ok(constraints.iter().map(is_exact).collect())
}

/// The clauses that follow if some sum of constraints has no room to spare.
fn tighten(
    constraints: &Cardinalities,
    exact: &[bool],
    residual: &Residual,
    budget: &mut Budget,
) -> Budgeted<Option<Formula>> {
    let surplus = |index: usize| if exact[index] { 0.0 } else { SURPLUS };
    let mut relaxation = Relaxation::new(constraints, residual.variables(), surplus);
    for _ in 0..SETTLING_STEPS {
        if let Trend::Met = relaxation.step(budget)? {
            return Ok(None);
        }
    }
    for top in 1..=COARSE_WEIGHTS {
        let clauses = consequences(&relaxation.sum(top, budget)?, constraints, exact, residual);
        if clauses.clause_count() > 0 {
            return Ok(Some(clauses));
        }
    }
    Ok(None)
}

/// The units that `sum` forces, and the upper bounds of its tight constraints where few clauses express them.
fn consequences(
    sum: &Sum,
    constraints: &Cardinalities,
    exact: &[bool],
    residual: &Residual,
) -> Formula {
    let mut clauses: Formula = Lit::all(residual.variables())
        .filter(|&lit| sum.forces(lit))
        .map(|lit| [lit])
        .collect();
    let mut room = 4 * residual.formula.clause_count();
    for (_, (lits, bound)) in constraints
        .iter()
        .enumerate()
        .filter(|&(index, _)| !exact[index] && sum.is_tight(index))
    {
        let negated: Vec<_> = lits.iter().map(|&lit| !lit).collect();
        if bound == lits.len() - 1 {
            clauses.add_clause(&negated);
        } else if bound == 1 && lits.len().pow(2) / 2 <= room {
            room -= lits.len().pow(2) / 2;
            for (at, &a) in negated.iter().enumerate() {
                negated[..at]
                    .iter()
                    .for_each(|&b| clauses.add_clause(&[a, b]));
            }
        }
    }
    clauses
}
