//! Joining refutations of a formula under cubes into one DRAT proof.
//!
//! A part refutes the formula with its cube's literals as units. With the cube's negation appended, each of its lemmas
//! holds for the formula itself, and its empty clause becomes that negation. The part's other lemmas are then deleted,
//! so the next part may use the same new variables, while clauses of the input never are. The last part has an empty
//! cube, and refutes the negations. See Heule and Biere, "Compositional Propositional Proofs" (LPAR 2015).
//!
//! Invariant: a part is RAT only on new variables, and logs a unit before it deletes the clauses that imply it.

use std::io::{self, Read};

use rustc_hash::FxHashMap;

use super::read::{Action, StepReader};
use super::write::StepWriter;
use super::{CheckError, Rejection};
use crate::cnf::Lit;

/// Why a part could not be joined.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub(crate) enum JoinError {
    Damaged(#[from] CheckError),
    Write(#[from] io::Error),
}

impl StepWriter<'_> {
    /// Appends the derivation of the negation of `cube`, from a `part` in binary DRAT.
    pub(crate) fn join(&mut self, cube: &[Lit], part: &mut dyn Read) -> Result<(), JoinError> {
        let negation: Vec<i32> = cube.iter().map(|lit| -lit.to_dimacs()).collect();
        let mut write = |action, clause: &[i32]| {
            let others = negation.iter().filter(|lit| !clause.contains(lit));
            self.step(
                action,
                &Vec::from_iter(clause.iter().chain(others).copied()),
            )
        };
        // How many copies there are of each lemma, by its own literals, sorted.
        let mut live = FxHashMap::<Vec<i32>, usize>::default();
        let mut steps = StepReader::binary(part);
        let (mut clause, mut has_ended) = (Vec::new(), false);
        while let Some(action) = steps.drat_step(&mut clause)? {
            has_ended = clause.is_empty();
            // A clause that the cube satisfies is of no use.
            if has_ended || clause.iter().any(|lit| negation.contains(&-lit)) {
                continue;
            }
            let mut key = clause.clone();
            key.sort_unstable();
            if action == Action::Add {
                *live.entry(key).or_default() += 1;
                write(action, &clause)?;
            // A unit stays, as checkers keep it.
            } else if clause.len() > 1
                && let Some(copies) = live.remove(&key)
            {
                live.extend((copies > 1).then_some((key, copies - 1)));
                write(action, &clause)?;
            }
        }
        if !has_ended {
            return Err(CheckError::from(Rejection::NoConflict).into());
        }
        write(Action::Add, &[])?;
        if !cube.is_empty() {
            for (clause, copies) in live {
                for _ in 0..copies {
                    write(Action::Delete, &clause)?;
                }
            }
        }
        Ok(())
    }
}
