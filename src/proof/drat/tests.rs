//! The strict check, to which tests hold the engines' proofs.

use super::clauses::{ClauseRef, State};
use super::forward::Replay;
use crate::cnf::Formula;
use crate::proof::read::{Action, StepReader};
use crate::proof::{CheckError, Flaw, Format, Shown};

/// Checks every lemma in order, whether it is needed or not, and that every deleted clause is there.
pub(in crate::proof) fn check_strictly(
    formula: &Formula,
    proof: StepReader<'_>,
    format: Format,
) -> Result<(), CheckError> {
    let mut latest = ClauseRef::default();
    let audit = |replay: &mut Replay, action| {
        // Only the core is searched for partners, so every clause must be in it.
        let propagator = &mut replay.propagator;
        let new = Vec::from_iter(propagator.clauses.all(State::NonCore, latest));
        for &clause in new.iter().rev() {
            propagator.promote(clause);
            replay.justifier.core.enter(&propagator.clauses, clause);
            latest = latest.max(clause);
        }
        audit(replay, action)
    };
    Replay::default()
        .run(formula, proof, format, &|| false, audit)
        .map(drop)
}

fn audit(replay: &mut Replay, action: Action) -> Result<(), Flaw> {
    let Replay {
        variables,
        propagator,
        justifier,
        clause,
        witness,
        ..
    } = replay;
    let shown = || Shown(variables.numbers(clause, None));
    if action == Action::Delete {
        let copy = propagator.clauses.withdraw(clause);
        let copy = copy.ok_or_else(|| Flaw::Absent(shown()))?;
        propagator.clauses.enter(copy);
        return Ok(());
    }
    let lemma = propagator.clauses.push(clause).unwrap();
    let justify = |&pivot| justifier.lemma(propagator, lemma, pivot, witness.as_ref());
    match clause.first().and_then(justify) {
        Some(_) => Ok(()),
        None => Err(Flaw::Unjustified(shown())),
    }
}
