//! The strict check, to which tests hold the engines' proofs.

use super::clauses::State;
use super::forward::Replay;
use crate::cnf::Formula;
use crate::proof::read::{Action, StepReader};
use crate::proof::{CheckError, Flaw, Poll, ProofSystem, Shown};

/// Checks every lemma in order, whether it is needed or not, and that every deleted clause is there.
pub(in crate::proof) fn check_strictly(
    formula: &Formula,
    mut proof: StepReader<'_>,
    system: Option<ProofSystem>,
) -> Result<(), CheckError> {
    let mut replay = Replay::new(formula, system, State::Core);
    let conflict = replay.run(formula, &mut proof, &mut Poll::new(&|| false), audit);
    conflict.map(drop)
}

fn audit(replay: &mut Replay, action: Action) -> Result<(), Flaw> {
    let Replay {
        names,
        propagator,
        justifier,
        clause,
        marks,
        witness,
        ..
    } = replay;
    let shown = || Shown(names.numbers(clause, None));
    if action == Action::Delete {
        let copy = propagator.clauses.withdraw(clause, marks);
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
