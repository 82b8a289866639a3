//! How a worker passes on its best clauses, and hears those of the others.
//!
//! Sharing goes by volume, as in HordeSat and Mallob (Schreiber and Sanders, JAIR 2024): a worker earns a *credit* of
//! literals as it searches. The less of that is left, the better a clause must be, so the best always pass. A table of
//! hashes keeps out the clauses that the worker has lately had. Invariant: a batch is in the proof before it is posted.

use std::sync::Arc;

use super::instance::Cdcl;
use super::options::Options;
use super::store::ExportLimits;
use crate::cnf::{Formula, Lit};
use crate::engine::{Board, Stop};
use crate::proof::clause_hash;

/// The most credit, in literals: enough to even out the bursts of a few hundred conflicts.
const FULL_CREDIT: f64 = 2000.0;
/// As in Mallob.
const LONGEST_CLAUSE: f64 = 60.0;
const REMEMBERED_CLAUSES: usize = 1 << 15;

pub(super) struct Exchange<'t> {
    board: &'t Board<Formula>,
    /// The literals that a tick earns.
    rate: f64,
    highest_glue: f64,
    credit: f64,
    seen: usize,
    /// The batches that it has read or taken off the board, and not yet let go of.
    held: Vec<Arc<Formula>>,
    remembered: Vec<u32>,
}

impl<'t> Exchange<'t> {
    /// Each worker hears all the others, so the more there are, the less each may say.
    pub(super) fn new(board: &'t Board<Formula>, members: usize, options: &Options) -> Self {
        Self {
            board,
            rate: options.shared_literals
                / 1e6
                / (members as f64 - 1.0).powf(options.shared_falloff),
            highest_glue: options.shared_glue.into(),
            credit: FULL_CREDIT,
            seen: 0,
            held: Vec::new(),
            remembered: vec![0; REMEMBERED_CLAUSES],
        }
    }

    /// Units and binary clauses pass whatever these are.
    pub(super) fn limits(&self) -> ExportLimits {
        let left = self.credit.max(0.0) / FULL_CREDIT;
        ExportLimits {
            glue: (left * self.highest_glue).ceil() as u32,
            length: (left * LONGEST_CLAUSE) as usize,
        }
    }

    /// Posts what `solver` has exported in the last `ticks`, and gives it the others' clauses over the first `known` variables.
    pub(super) fn trade(&mut self, solver: &mut Cdcl, ticks: u64, known: usize, stop: &Stop) {
        // This also flushes the solver's copies of its imports, so their originals may leave the proof.
        let exports = solver.tracer().take_exports();
        // The winner's conflict may rest on a batch that it held to the end.
        for batch in self
            .held
            .drain(..)
            .filter_map(Arc::into_inner)
            .filter(|_| !stop.is_requested())
        {
            solver.tracer().retire(&batch);
        }
        let spent = exports.literal_count() as f64;
        self.credit =
            (self.credit + self.rate * ticks as f64 - spent).clamp(-FULL_CREDIT, FULL_CREDIT);
        solver.tracer().export_limits = Some(self.limits());
        for clause in exports.clauses() {
            self.is_new(clause);
        }
        for batch in self.board.read(&mut self.seen) {
            let is_known = |clause: &&[Lit]| clause.iter().all(|lit| lit.var().index() < known);
            for clause in batch
                .clauses()
                .filter(is_known)
                .filter(|clause| self.is_new(clause))
            {
                solver.import(clause);
            }
            self.held.push(batch);
        }
        if exports.clause_count() > 0 {
            self.held.extend(self.board.post(exports));
        }
    }

    fn is_new(&mut self, clause: &[Lit]) -> bool {
        let hash = clause_hash(clause.iter().copied());
        let slot = &mut self.remembered[(hash >> 32) as usize % REMEMBERED_CLAUSES];
        std::mem::replace(slot, hash as u32) != hash as u32
    }
}
