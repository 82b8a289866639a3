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

#[derive(Default)]
pub(crate) struct Tidier {
    /// The clauses that the caller has added since the last clean-up.
    pub(crate) added: usize,
    /// The irredundant clauses that it left.
    kept: usize,
    /// The search's ticks when one was last due.
    last_ticks: u64,
    backoff: Backoff,
    /// The fewest words that the arena has had since it last doubled.
    least_words: usize,
}

impl Tidier {
    pub(crate) fn is_due(&mut self, store: &Store, search: &Search) -> bool {
        if self.added < store.options.tidy_clauses
            || search.ticks - self.last_ticks < store.options.tidy_patience * store.bytes() as u64
        {
            return false;
        }
        self.last_ticks = search.ticks;
        self.backoff.is_ready()
    }

    /// Whether added clauses have doubled the arena. Adding them has then paid for dropping the retired ones.
    pub(crate) fn needs_collection(&mut self, store: &Store) -> bool {
        let has_doubled =
            self.added >= store.options.tidy_clauses && store.arena.words() > 2 * self.least_words;
        if has_doubled || store.arena.words() < self.least_words {
            self.least_words = store.arena.words();
        }
        has_doubled
    }

    /// Drops satisfied and subsumed clauses and fixed variables, from level 0, where propagation must be complete.
    pub(crate) fn run(&mut self, store: &mut Store, search: &mut Search, stop: &Stop) {
        let mut budget = Budget::new(
            store.ticks() + store.options.ticks_per_literal * store.bytes() as u64 / 4,
            stop,
        );
        let mut dense = Dense::new(store);
        if dense.propagate() {
            subsume(&mut dense, &mut budget);
        }
        dense.finish(search);
        search.grow_to(store.variables(), false);
        let before = std::mem::replace(&mut self.kept, store.irredundant_clauses);
        self.backoff
            .record(self.kept <= before + std::mem::take(&mut self.added) / 2);
    }
}
