//! The engine's way into a proof. Breaking symmetry in plain DRAT moves the formula onto new variables, so the
//! writer knows what each of the residual's variables is called in the proof at present.

use rustc_hash::FxHashSet;

use super::derivation::Derivation;
use crate::cnf::{Lit, Var};
use crate::proof::ProofWriter;

#[derive(Default)]
pub(super) struct Writer {
    pub(super) proof: ProofWriter,
    /// The proof's variable for each of the residual's.
    pub(super) names: Vec<Var>,
    /// The clauses of the residual that the writer itself has added under the present names, and so may delete.
    pub(super) own: FxHashSet<Vec<Lit>>,
}

impl Writer {
    pub(super) fn new(proof: ProofWriter, variables: usize) -> Self {
        Self {
            proof,
            names: Var::first(variables).collect(),
            own: FxHashSet::default(),
        }
    }

    pub(super) fn name(&self, lit: Lit) -> Lit {
        self.names[lit.var().index()].with_sign_of(lit)
    }

    pub(super) fn named(&self, clause: &[Lit]) -> Vec<Lit> {
        clause.iter().map(|&lit| self.name(lit)).collect()
    }

    pub(super) fn add(&mut self, clause: &[Lit]) {
        self.proof.add(self.named(clause));
    }

    /// Notes that the writer has added `clause` under the names that are to come, and deletes it under the present ones.
    pub(super) fn replace(&mut self, clause: &[Lit]) {
        if self.own.contains(clause) {
            self.proof.delete(self.named(clause));
        } else {
            self.own.insert(clause.to_vec());
        }
    }

    /// Logs a derivation about the residual.
    pub(super) fn commit(&mut self, derivation: &Derivation) {
        let mut names = self.names.clone();
        names.resize_with(derivation.lemmas.variable_count(), || {
            self.proof.fresh_variable()
        });
        let lemma = |index| {
            let lits = derivation.lemmas.clause(index).iter();
            lits.map(|&lit| names[lit.var().index()].with_sign_of(lit))
        };
        let (mut added, end) = (0, (derivation.position(), 0..0));
        for (position, deleted) in derivation.deletions.iter().cloned().chain([end]) {
            for index in added..position {
                self.proof.add(lemma(index));
            }
            for index in deleted {
                self.proof.delete(lemma(index));
            }
            added = position;
        }
    }
}
