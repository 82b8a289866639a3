//! The search policy of an incremental call while it is *young*.
//!
//! Most calls differ little from the last one, so the saved phases are near an answer, and whatever leaves them only
//! pays in a long search. A young call therefore starts with VMTF, which costs nothing to keep up between calls. If that
//! has no answer soon, it mostly searches as MiniSat does: by VSIDS and saved phases, with frequent Luby restarts.
//! Its rounds of simplification are rare and light, and add no variables.

use super::Search;
use crate::engine::cdcl::Options;
use crate::engine::cdcl::store::Store;

impl Search {
    /// Makes search halt once it has learned from so many more conflicts, and from at least one.
    pub(crate) fn begin_call(&mut self, store: &Store, limit: Option<u64>) {
        self.last_conflict = limit.map(|limit| self.conflicts.saturating_add(limit.max(1)));
        let options = &store.options;
        if self.young_until.is_none() {
            self.options = Options {
                mode_interval: options.call_conflicts,
                stable_share: options.young_stable_share,
                luby_unit: options.young_luby_unit,
                target: false,
                rephase: false,
                reorder: false,
                factor: false,
                eliminate_passes: 1,
                ..*options
            };
        }
        self.young_until = Some(self.conflicts + options.young_conflicts);
        self.mode.begin_call(self.conflicts, &self.options);
    }

    /// How many times as much search a round of simplification waits for.
    pub(crate) fn patience(&self) -> u64 {
        self.young_until.map_or(1, |_| self.options.young_patience)
    }

    /// Goes over to the usual policy, if the call has grown old.
    pub(super) fn age(&mut self, store: &Store) {
        if self
            .young_until
            .take_if(|end| self.conflicts >= *end)
            .is_some()
        {
            self.options = store.options;
            self.mode.begin_call(self.conflicts, &self.options);
        }
    }
}
