//! Extra clauses that one engine finds and others may use.
//!
//! Invariant: if the task's formula is satisfiable, so is the formula together with the first n batches, for every n.
//! Batches need not be implied: they may lose models, and they may use helper variables, which are numbered from the
//! task's variable count upwards and mean the same in all batches. With a proof, they are its fresh variables, and the
//! poster's log holds the batch and has deleted no clause of the input or of a batch.

use std::sync::Arc;

use super::Board;
use crate::cnf::{Formula, Lit};
use crate::engine::contract::Lockstep;
use crate::proof::{LogMark, ProofWriter};

/// A growing list of batches of clauses. Clones share the list.
#[derive(Clone)]
pub(crate) struct ExtraClauses {
    batches: Arc<Board<Batch>>,
    /// The literals that the batches fix, if any, once symmetry is broken. With a proof there is no note.
    pub(crate) fixed: Arc<Board<Vec<Lit>>>,
}

pub(crate) struct Batch {
    pub(crate) clauses: Formula,
    /// What a proof that uses the clauses must rely on.
    pub(crate) derivation: LogMark,
    /// Whether the formula alone implies the clauses, so that they need no earlier batch.
    pub(crate) is_implied: bool,
}

impl ExtraClauses {
    pub(crate) fn new(lockstep: &Lockstep) -> Self {
        Self {
            batches: Arc::new(Board::new(lockstep, usize::MAX)),
            fixed: Arc::new(Board::new(lockstep, 1)),
        }
    }

    /// Appends a batch, unless it has no clauses. No clause is empty or names a variable twice.
    pub(crate) fn post(&self, clauses: Formula, proof: &mut ProofWriter) {
        self.append(clauses, proof, false);
    }

    /// As [`ExtraClauses::post`], for clauses over the task's variables that the formula implies.
    pub(crate) fn post_implied(&self, clauses: Formula, proof: &mut ProofWriter) {
        self.append(clauses, proof, true);
    }

    fn append(&self, clauses: Formula, proof: &mut ProofWriter, is_implied: bool) {
        if clauses.clause_count() == 0 {
            return;
        }
        self.batches.post(Batch {
            clauses,
            derivation: proof.mark(),
            is_implied,
        });
    }

    /// The batches that may lose models or have helper variables, oldest first.
    pub(crate) fn not_implied(&self) -> impl Iterator<Item = Arc<Batch>> {
        self.since(0).into_iter().filter(|batch| !batch.is_implied)
    }

    /// The batches after the first `seen`, oldest first.
    pub(crate) fn since(&self, mut seen: usize) -> Vec<Arc<Batch>> {
        self.batches.read(&mut seen)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::formula;

    #[test]
    fn a_reader_gets_the_batches_it_has_not_seen() {
        let board = ExtraClauses::default();
        let reader = board.clone();
        assert!(reader.since(0).is_empty());
        board.post(formula(&[&[1, 2]]), &mut ProofWriter::default());
        board.post(Formula::new(), &mut ProofWriter::default());
        board.post(formula(&[&[-3]]), &mut ProofWriter::default());
        assert_eq!(reader.since(0).len(), 2);
        assert_eq!(reader.since(1)[0].clauses, formula(&[&[-3]]));
        assert!(reader.since(2).is_empty());
    }
}
