//! Checking DRAT and DSR backwards.
//!
//! The [`forward`] pass replays the proof up to its first conflict. The backward pass then undoes it event by event,
//! and has [`justify`] check only the lemmas that the conflict has turned out to need. What is needed in the end is
//! the [`Trimmed`] proof: its part of the input is an unsatisfiable core, and its justifications are LRAT's hints.
//!
//! Backward checking is from Goldberg and Novikov, "Verification of Proofs of Unsatisfiability for CNF Formulas"
//! (DATE 2003). DRAT and core-first propagation are from Wetzler, Heule and Hunt, "DRAT-trim: Efficient Checking and
//! Trimming Using Expressive Clausal Proofs" (SAT 2014). Substitution redundancy is from Buss and Thapen, "DRAT Proofs,
//! Propagation Redundancy, and Extended Resolution" (SAT 2019), and its format from Codel, Avigad and Heule, "Verified
//! Substitution Redundancy Checking" (FMCAD 2024).

mod clauses;
mod core;
mod forward;
mod justify;
mod propagate;
#[cfg(test)]
mod tests;
mod trimmed;
mod witness;

#[cfg(test)]
pub(super) use tests::check_strictly;
pub(crate) use trimmed::Trimmed;

use super::read::StepReader;
use super::{CheckError, Flaw, Poll, ProofSystem, Rejection, Shown};
use crate::cnf::Formula;
use clauses::{ClauseRef, State};
use forward::{Event, Replay};
use justify::Rule;
use trimmed::Derivations;

/// Whether a check keeps what [`Trimmed::write_lrat`] needs, which can take several times the proof's size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LratHints {
    Keep,
    Discard,
}

/// Checks a proof of `system`, or of either if that is not known.
pub(super) fn check(
    formula: &Formula,
    mut proof: StepReader<'_>,
    system: Option<ProofSystem>,
    hints: LratHints,
    mut poll: Poll<'_>,
) -> Result<Trimmed, CheckError> {
    let mut replay = Replay::new(formula, system, State::Spare);
    let conflict = replay.run(formula, &mut proof, &mut poll, |_, _| Ok(()))?;
    let Replay {
        names,
        mut propagator,
        mut justifier,
        history,
        mut witnesses,
        shortened,
        ..
    } = replay;
    propagator.clauses.drop_index();

    let mut derivations = Derivations::new(hints);
    let mut strongest = Rule::Rup;
    justifier.remainder(&mut propagator, conflict, &[]);
    derivations.record(propagator.clauses.push(&[])?, None, &justifier);
    for event in history.into_iter().rev() {
        poll.light_step()?;
        match event {
            Event::Deleted(clause) => propagator.attach(clause, State::Spare),
            Event::Fixed(reason) => {
                let &lit = propagator
                    .trail()
                    .last()
                    .expect("each fixed literal is on the trail");
                let unit = propagator.reason(lit);
                if unit != reason && retract(&mut propagator, unit) {
                    justifier.remainder(&mut propagator, reason, &[lit]);
                    derivations.record(unit, Some(lit), &justifier);
                }
                propagator.backtrack(propagator.trail().len() - 1);
            }
            Event::Added { lemma, pivot, step } => {
                let witness = witnesses.pop_if(|(owner, _)| *owner == lemma);
                if !retract(&mut propagator, lemma) {
                    continue;
                }
                poll.heavy_step()?;
                let witness = witness.as_ref().map(|(_, witness)| witness);
                let Some(rule) = justifier.lemma(&mut propagator, lemma, pivot, witness) else {
                    let shown =
                        Shown(names.numbers(propagator.clauses.literals(lemma), Some(pivot)));
                    return Err(Rejection::Step(step, Flaw::Unjustified(shown)).into());
                };
                strongest = strongest.max(rule);
                derivations.record(lemma, Some(pivot), &justifier);
            }
        }
    }
    Ok(Trimmed {
        names,
        clauses: propagator.clauses,
        input_clauses: formula.clause_count(),
        shortened,
        derivations,
        has_rat_lemmas: strongest == Rule::Rat,
        needs_witnesses: strongest == Rule::Sr,
    })
}

/// Takes a derived clause back, and tells whether it was needed.
fn retract(propagator: &mut propagate::Propagator, clause: ClauseRef) -> bool {
    let was_needed = propagator.clauses.state(clause) == State::Core;
    propagator.detach(clause);
    was_needed
}
