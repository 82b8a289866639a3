//! Clean-up between incremental calls.
//!
//! Reduction and simplification fall due by conflicts. A caller who adds clauses and then retires them, or adds the
//! same ones again, may cause none, and every later propagation would wade through what is left behind. So such
//! clauses are dropped once search has spent about what dropping them costs, and less often if that finds little.

use super::dense::Dense;
use super::subsume::subsume;
use crate::engine::cdcl::pace::Backoff;
use crate::engine::cdcl::search::Search;
use crate::engine::cdcl::store::Store;
use crate::engine::{Budget, Stop};

/// The ticks of search between two clean-ups, for each byte of the store. Tests have few calls.
const PATIENCE: u64 = if cfg!(test) { 1 } else { 4 };

/// The most ticks that subsumption may take, for each byte. It looks only where clauses were added.
const SUBSUMPTION_EFFORT: u64 = 100;

/// Fewer new clauses than this are not worth a look.
const FEWEST_ADDED: usize = if cfg!(test) { 2 } else { 100 };

#[derive(Default)]
pub(in crate::engine::cdcl) struct Tidier {
    /// The clauses that the caller has added since the last clean-up.
    pub(in crate::engine::cdcl) added: usize,
    /// The irredundant clauses that it left.
    kept: usize,
    /// The search's ticks when one was last due.
    last_ticks: u64,
    backoff: Backoff,
}

impl Tidier {
    pub(in crate::engine::cdcl) fn is_due(&mut self, store: &Store, search: &Search) -> bool {
        if self.added < FEWEST_ADDED
            || search.ticks - self.last_ticks < PATIENCE * store.bytes() as u64
        {
            return false;
        }
        self.last_ticks = search.ticks;
        self.backoff.is_ready()
    }

    /// Drops satisfied and subsumed clauses and fixed variables, from level 0, where propagation must be complete.
    pub(in crate::engine::cdcl) fn run(
        &mut self,
        store: &mut Store,
        search: &mut Search,
        stop: &Stop,
    ) {
        let mut budget = Budget::new(
            store.ticks() + SUBSUMPTION_EFFORT * store.bytes() as u64,
            stop,
        );
        let mut dense = Dense::new(store);
        if dense.propagate() {
            subsume(&mut dense, &mut budget);
        }
        if let Some(renumbering) = dense.finish() {
            search.renumber(&renumbering);
        }
        search.grow_to(store.variables(), false);
        let before = std::mem::replace(&mut self.kept, store.irredundant_clauses());
        self.backoff
            .record(self.kept <= before + std::mem::take(&mut self.added) / 2);
    }
}
