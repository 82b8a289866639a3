//! Counting arguments over cardinality constraints.
//!
//! Cliques of binary clauses ([`pairs`]), [`binomial`] encodings and those with helper variables ([`counters`]) give
//! constraints that are stronger than their clauses. Three arguments are tried on them: a weighted sum that no
//! assignment reaches ([`relaxation`]), a sum that is only just reached, which makes its constraints exact, and exact
//! constraints that disagree modulo a prime ([`remainders`]).

mod binomial;
mod certificate;
mod constraints;
mod counters;
mod pairs;
mod pigeons;
mod relaxation;
mod remainders;
mod surjection;

use rustc_hash::FxHashSet;

use super::{Conclusion, Context, Counts, Derivation, Options, Residual};
use crate::cnf::{Formula, Lit};
use crate::engine::{Budget, Budgeted};
use crate::sorting::sorted;
use constraints::Cardinalities;
use pairs::Pairs;
use relaxation::{Relaxation, Sum, Trend, contradiction};
use remainders::disagreement;

/// Adds constraints that imply all clauses of `residual`, and returns its binary clauses.
fn cover(
    residual: &Residual,
    constraints: &mut Cardinalities,
    budget: &mut Budget,
) -> Budgeted<Pairs> {
    let pairs = Pairs::new(residual, &residual.formula, budget)?;
    pairs.cover(constraints, budget)?;
    binomial::cover(residual, constraints, budget)?;
    Ok(pairs)
}

/// Whether some sum of `constraints` is a contradiction. Just then the stage is promising.
fn is_contradictory(
    constraints: &Cardinalities,
    counts: &mut Counts,
    budget: &mut Budget,
) -> Budgeted<bool> {
    budget.promising = contradiction(constraints, budget)?.is_some();
    if budget.promising {
        counts.refuting_sum = certificate::statement(constraints);
    }
    Ok(budget.promising)
}

/// Counts with the at-most-one constraints that are written, or also with those `hidden` behind helper variables.
pub(super) fn examine(
    context: &mut Context,
    hidden: bool,
    budget: &mut Budget,
) -> Budgeted<Conclusion> {
    let Context {
        residual,
        options,
        proof,
        ..
    } = *context;
    let mut constraints = Cardinalities::new(residual.variables(), options);
    let mut pairs = Pairs::new(residual, &residual.formula, budget)?;
    if hidden {
        let written = std::mem::replace(&mut pairs, Pairs::propagated(residual, options, budget)?);
        if pairs.is_within(&written) {
            return Ok(Conclusion::Nothing);
        }
        written.cover(&mut constraints, budget)?;
    }
    pairs.cover(&mut constraints, budget)?;
    binomial::cover(residual, &mut constraints, budget)?;
    context.counts.note_constraints(constraints.strong());
    if constraints.strong() == 0 {
        return Ok(Conclusion::Nothing);
    }
    let mostly_constraints = options.is_mostly_replaced(constraints.len(), &residual.formula);
    budget.promising = mostly_constraints && constraints.is_promising();
    let constraints = constraints.focused();
    if is_contradictory(&constraints, context.counts, budget)? {
        return context.refuted(|| {
            // Diagrams modulo a prime are far narrower, where they suffice.
            let exact = pairs.exactness(&constraints, budget)?;
            match context.prove(disagreement(&constraints, &exact, true, budget)?, budget)? {
                None => context.prove(certificate::premises(&constraints, budget)?, budget),
                derivation => Ok(derivation),
            }
        });
    }
    let exact = pairs.exactness(&constraints, budget)?;
    // What is proved after a cut could not be passed on.
    if options.tight_sums && mostly_constraints && (proof.is_none() || context.counts.cuts == 0) {
        let room = options.tight_growth * residual.formula.clause_count();
        let mut clauses = tighten(&constraints, &exact, room, budget)?;
        let mut derivation = Derivation::default();
        if proof.is_some() && clauses.clause_count() > 0 {
            (clauses, derivation) = surjection::prove(&clauses, &constraints, context, budget)?;
        }
        if clauses.clause_count() > 0 {
            return Ok(Conclusion::Clauses(clauses, derivation));
        }
    }
    match disagreement(&constraints, &exact, false, budget)? {
        None => Ok(Conclusion::Nothing),
        premises => context.refuted(|| context.prove(premises, budget)),
    }
}

/// Counts with the cardinality lines of the input and the clauses beside them. It proves nothing.
pub(super) fn examine_written(
    formula: &Formula,
    options: &Options,
    counts: &mut Counts,
    budget: &mut Budget,
) -> Budgeted<Conclusion> {
    let refuted = Conclusion::Refuted(Derivation::default());
    let mut clauses = Formula::with_variables(formula.written().variables);
    clauses.add_clauses(formula.clauses().take(formula.written().clauses));
    let Some(residual) = Residual::new(&clauses, budget)? else {
        return Ok(refuted);
    };
    let mut constraints = Cardinalities::new(residual.variables(), options);
    let fixed = FxHashSet::from_iter(residual.fixed.iter().copied());
    let mut has_weights = false;
    for line in formula
        .constraints
        .iter()
        .flat_map(|written| written.sums())
    {
        budget.spend(60 * line.lits.len())?;
        let (terms, bound) = line.normalised(|lit| match fixed.contains(&lit) {
            false if !fixed.contains(&!lit) => Ok(lit),
            value => Err(value),
        });
        // A weight is a repeated literal. Dividing, and rounding everything up, keeps a constraint true.
        let divisor =
            (terms.first().map_or(1, |term| term.0) as u64).div_ceil(options.most_repeats);
        let divided = |number: i64| (number as u64).div_ceil(divisor) as usize;
        let repeated = terms
            .iter()
            .flat_map(|&(weight, lit)| std::iter::repeat_n(lit, divided(weight)));
        let lits = sorted(repeated);
        if bound > 0 && divided(bound) <= lits.len() {
            has_weights |= lits.len() > terms.len();
            constraints.push(&lits, divided(bound));
        }
    }
    let pairs = cover(&residual, &mut constraints, budget)?;
    budget.promising = constraints.is_promising();
    let constraints = constraints.focused();
    if is_contradictory(&constraints, counts, budget)? {
        return Ok(refuted);
    } else if has_weights {
        return Ok(Conclusion::Nothing);
    }
    let exact = pairs.exactness(&constraints, budget)?;
    Ok(disagreement(&constraints, &exact, false, budget)?.map_or(Conclusion::Nothing, |_| refuted))
}

/// Counts with the constraints behind [`counters`] if they are `encoded`, or else within a part of the formula that looks
/// like too many [`pigeons`].
pub(super) fn examine_part(
    context: &mut Context,
    encoded: bool,
    budget: &mut Budget,
) -> Budgeted<Conclusion> {
    let mut constraints = Cardinalities::new(context.residual.variables(), context.options);
    let clauses = if encoded {
        counters::read(context.residual, &mut constraints, budget)?
    } else {
        pigeons::find(context.residual, context.options, budget)?
    };
    if let Some(clauses) = clauses
        && let Some(clauses) = Residual::new(&clauses, budget)?
    {
        cover(&clauses, &mut constraints, budget)?;
        context.counts.note_constraints(constraints.strong());
        let constraints = constraints.focused();
        if is_contradictory(&constraints, context.counts, budget)? {
            return context
                .refuted(|| context.prove(certificate::premises(&constraints, budget)?, budget));
        }
    }
    Ok(Conclusion::Nothing)
}

/// The clauses that follow if some sum of constraints has no slack. There is `room` for so many binary ones.
fn tighten(
    constraints: &Cardinalities,
    exact: &[bool],
    room: usize,
    budget: &mut Budget,
) -> Budgeted<Formula> {
    let options = constraints.options;
    let mut relaxation = Relaxation::new(constraints);
    for (demand, &is_exact) in relaxation.demands.iter_mut().zip(exact) {
        *demand += f64::from(!is_exact) * options.tight_surplus;
    }
    let mut clauses = Formula::new();
    for _ in 0..options.tight_steps {
        if let Trend::Met = relaxation.step(budget)? {
            return Ok(clauses);
        }
    }
    for top in 1..=options.tight_weight {
        clauses = consequences(&relaxation.sum(top, budget)?, constraints, exact, room);
        if clauses.clause_count() > 0 {
            break;
        }
    }
    Ok(clauses)
}

/// The units that `sum` forces, and the upper bounds of its tight constraints where few clauses express them.
fn consequences(
    sum: &Sum,
    constraints: &Cardinalities,
    exact: &[bool],
    mut room: usize,
) -> Formula {
    let mut clauses: Formula = Lit::all(constraints.variables())
        .filter(|&lit| sum.forces(lit))
        .map(|lit| [lit])
        .collect();

    for (index, (lits, bound)) in constraints.iter().enumerate() {
        if exact[index] || !sum.is_tight(index) {
            continue;
        }
        let negated: Vec<_> = lits.iter().map(|&lit| !lit).collect();
        if bound == lits.len() - 1 {
            clauses.add_clause(&negated);
        } else if bound == 1
            && let Some(left) = room.checked_sub(lits.len().pow(2) / 2)
        {
            room = left;
            for (at, &a) in negated.iter().enumerate() {
                clauses.add_clauses(negated[..at].iter().map(|&b| [a, b]));
            }
        }
    }
    clauses
}
