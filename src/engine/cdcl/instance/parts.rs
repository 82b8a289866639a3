//! For a caller that hands a formula over in large parts, and works on it in between.

use super::Cdcl;
use crate::cnf::{Formula, Lit};
use crate::engine::Rng;
use crate::engine::cdcl::options::Options;
use crate::engine::cdcl::store::{Store, Tracer};
use crate::proof::ProofWriter;

impl Cdcl {
    /// A solver with the variables of `formula`, and none of its clauses yet.
    pub(crate) fn without_clauses(
        formula: &Formula,
        options: Options,
        rng: Rng,
        proof: ProofWriter,
    ) -> Self {
        let empty = Formula::with_variables(formula.variable_count());
        Self::around(
            Store::load(&empty, Tracer::new(formula, proof)),
            options,
            rng,
        )
    }

    /// Lays the watches out after a part has been added, and has it simplified soon.
    pub(crate) fn finish_part(&mut self) {
        self.catch_up();
        if self.return_to_root() {
            self.search.collect(&mut self.store);
        }
        self.simplifier.start_over();
    }

    /// Keeps just these variables from elimination, because a part that is still to come will name them.
    pub(crate) fn freeze(&mut self, lits: Vec<Lit>) {
        self.frozen = lits;
    }

    /// Counts work that the caller has done for the solver.
    pub(crate) fn charge(&mut self, ticks: u64) {
        self.store.accesses += ticks / Store::TICKS_PER_ACCESS;
    }

    pub(crate) fn ticks(&self) -> u64 {
        self.store.ticks()
    }

    /// The ticks without those of loading and simplifying.
    pub(crate) fn search_ticks(&self) -> u64 {
        self.search.ticks
    }
}
