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
use super::{CheckError, Flaw, Format, ProofSystem, Rejection, Shown, poll};
use crate::cnf::Formula;
use clauses::{ClauseRef, State};
use forward::{Event, Replay};
use justify::Justifier;
use propagate::Propagator;
use trimmed::Derivation;

/// Whether a check keeps what [`Trimmed::write_lrat`] needs, which can take several times the proof's size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LratHints {
    Keep,
    Discard,
}

pub(super) fn check(
    formula: &Formula,
    proof: StepReader<'_>,
    format: Format,
    hints: LratHints,
    stop: &dyn Fn() -> bool,
) -> Result<Trimmed, CheckError> {
    let mut replay = Replay::default();
    let conflict = replay.run(formula, proof, format, stop, |_, _| Ok(()))?;
    let (propagator, justifier) = (&mut replay.propagator, &mut replay.justifier);
    propagator.clauses.drop_index();

    let (mut derivations, mut lemma_count) = (Vec::new(), 0);
    let mut record = |clause, pivot, justifier: &Justifier| {
        lemma_count += 1;
        if hints == LratHints::Keep {
            derivations.push(Derivation {
                clause,
                pivot,
                hints: justifier.hints[..].into(),
                last_uses: justifier.promoted[..].into(),
            });
        }
    };
    let mut system = ProofSystem::Resolution;
    justifier.remainder(propagator, conflict, &[]);
    record(propagator.clauses.push(&[])?, None, justifier);
    for event in replay.history.into_iter().rev() {
        poll(stop)?;
        match event {
            Event::Deleted(clause) => propagator.attach(clause),
            Event::Fixed(reason) => {
                let position = propagator.trail.len() - 1;
                let lit = propagator.trail[position];
                let unit = propagator.reason(lit);
                if unit != reason && retract(propagator, unit) {
                    justifier.remainder(propagator, reason, &[lit]);
                    record(unit, Some(lit), justifier);
                }
                propagator.backtrack(position);
            }
            Event::Added { lemma, pivot, step } => {
                if !retract(propagator, lemma) {
                    continue;
                }
                let witness = replay.witnesses.get(&lemma);
                let Some(needed) = justifier.lemma(propagator, lemma, pivot, witness) else {
                    let numbers = replay
                        .variables
                        .numbers(propagator.clauses.literals(lemma), Some(pivot));
                    let flaw = if witness.is_some() {
                        Flaw::Unwitnessed
                    } else {
                        Flaw::Unjustified
                    };
                    return Err(Rejection::Step(step, flaw(Shown(numbers))).into());
                };
                system = system.max(needed);
                record(lemma, Some(pivot), justifier);
            }
        }
    }
    Ok(Trimmed {
        variables: replay.variables,
        clauses: replay.propagator.clauses,
        input_clauses: formula.clause_count() as u32,
        shortened: replay.shortened,
        derivations,
        lemma_count,
        system,
    })
}

/// Takes a derived clause back, and tells whether it was needed.
fn retract(propagator: &mut Propagator, clause: ClauseRef) -> bool {
    let was_needed = propagator.clauses.state(clause) == State::Core;
    propagator.detach(clause);
    was_needed
}
