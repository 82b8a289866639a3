//! Proofs of a [`Cut`]. For each rival, the clause that it implies the literal is redundant: where it fails, applying
//! the witness mends it, and keeps the formula and the earlier such clauses true.
//!
//! In DSR that is one step (Buss and Thapen, "DRAT and Propagation Redundancy Proofs Without New Variables", 2021).
//! In DRAT, each moved variable gets a new one that holds the mended value, and its clauses are derived over those,
//! after Heule, Hunt and Wetzler, "Expressing Symmetry Breaking in DRAT Proofs" (2015). The formula then stays on the
//! new variables, so the input's clauses are never touched.

use rustc_hash::FxHashMap;

use super::cut::{Cut, Effect};
use super::finder::Symmetry;
use crate::cnf::Lit;
use crate::engine::structure::{Residual, Writer};
use crate::proof::ProofSystem;
use crate::sorting::distinct;

impl Cut {
    /// An upper bound on the lemmas of the proof in DRAT.
    pub(super) fn lemmas(&self, residual: &Residual) -> usize {
        let moved = self.witnesses.iter().flatten();
        moved.map(|&(lit, _)| 2 + 2 * residual.frequency(lit)).sum()
    }

    /// Logs the cut's clauses. `residual` is the formula before it.
    pub(crate) fn justify(&self, residual: &Residual, writer: &mut Writer) {
        let has_substitution = writer.proof.allows(ProofSystem::Substitution);
        let mut implications = Vec::new();
        for (&rival, witness) in self.rivals.iter().zip(&self.witnesses) {
            let mut clause = vec![self.lit, !rival];
            clause.dedup();
            if has_substitution {
                let mut mapped = witness.clone();
                mapped.retain(|(from, _)| from.is_positive());
                writer.proof.add_substituted(&clause, &[self.lit], &mapped);
            } else {
                clause.sort_unstable();
                mend(&clause, witness, residual, &implications, writer);
                if !residual.clauses_with(self.lit).any(|other| other == clause) {
                    implications.push(clause);
                }
            }
        }
        for clause in self.clauses().clauses() {
            match self.effect {
                Effect::Excludes if has_substitution => {
                    writer.proof.add_substituted(clause, &[], &[])
                }
                Effect::Excludes | Effect::Fixes => writer.add(clause),
                Effect::Orders => {}
            }
        }
    }
}

/// Renames the variables that `witness` moves, so that `wanted` holds beside `residual` and the `earlier` clauses.
fn mend(
    wanted: &[Lit],
    witness: &Symmetry,
    residual: &Residual,
    earlier: &[Vec<Lit>],
    writer: &mut Writer,
) {
    let fails = writer.proof.fresh_variable().positive();
    let mut definitions = vec![[vec![fails], writer.named(wanted)].concat()];
    definitions.extend(wanted.iter().map(|&lit| vec![!fails, !writer.name(lit)]));
    let mut successors = FxHashMap::default();
    for &(lit, image) in witness.iter().filter(|(lit, _)| lit.is_positive()) {
        let new = writer.proof.fresh_variable().positive();
        successors.insert(lit.var(), new.var());
        for (guard, value) in [(!fails, writer.name(image)), (fails, writer.name(lit))] {
            definitions.extend([vec![new, guard, !value], vec![!new, guard, value]]);
        }
    }
    for clause in &definitions {
        writer.proof.add(clause.iter().copied());
    }

    let touched = distinct(
        witness
            .iter()
            .flat_map(|&(lit, _)| residual.occurrences.of(lit))
            .copied(),
    );
    let touched = residual.formula.clauses_at(&touched);
    // Each of the earlier clauses holds the cut's literal, which is moved.
    let touched: Vec<_> = touched.chain(earlier.iter().map(Vec::as_slice)).collect();
    let mut renamed = Vec::new();
    for &clause in touched.iter().chain([&wanted]) {
        renamed.clear();
        renamed.extend(clause.iter().map(|&lit| match successors.get(&lit.var()) {
            Some(new) => new.with_sign_of(lit),
            None => writer.name(lit),
        }));
        let if_mended = renamed.iter().copied().chain([!fails]);
        writer.proof.add(if_mended.clone());
        writer.proof.add(renamed.iter().copied());
        writer.proof.delete(if_mended);
    }
    for clause in touched {
        writer.replace(clause);
    }
    writer.own.insert(wanted.to_vec());
    for clause in definitions {
        writer.proof.delete(clause);
    }
    for (var, new) in successors {
        writer.names[var.index()] = new;
    }
}
