//! The state of a search as others may set it: from the user's hints, or from a checkpoint.

use super::Search;
use super::preferred::Preferred;
use crate::cnf::{Lit, Model};
use crate::engine::cdcl::store::Store;

impl Search {
    /// Makes these the first decisions of focused and of stable mode. The search must be at level 0.
    pub(crate) fn start_from(&mut self, [focused, stable]: [&[Lit]; 2]) {
        self.vmtf.put_first(focused);
        self.vsids.put_first(stable);
        for &lit in stable {
            self.phases.set(lit);
        }
        for &lit in focused {
            self.phases.save(lit);
        }
    }

    /// Makes `value` the phase of every variable, and of those to come. The search must be at level 0.
    pub(crate) fn set_initial_phase(&mut self, value: bool) {
        self.options.initial_phase = value;
        self.phases
            .reset_to(&Model::constant(self.phases.variables(), value));
    }

    /// What [`Search::start_from`] needs to go on from here.
    pub(crate) fn orders(&self) -> [Vec<Lit>; 2] {
        let focused = self
            .vmtf
            .in_order()
            .rev()
            .map(|var| self.phases.choose(var, false));
        let stable = self
            .vsids
            .ranking()
            .into_iter()
            .map(|var| self.phases.choose(var, true));
        [focused.collect(), stable.collect()]
    }

    /// Decides the variables of `lits` before all others, until the store's variables change.
    pub(crate) fn prefer(&mut self, store: &Store, lits: &[Lit]) {
        self.preferred = (!lits.is_empty()).then(|| Preferred::new(store.variables(), lits));
    }

    pub(crate) fn has_preferred(&self) -> bool {
        self.preferred.is_some()
    }

    pub(crate) fn is_stable(&self) -> bool {
        self.mode.is_stable
    }

    /// Goes on in this mode, at level 0, unless the options allow only one.
    pub(crate) fn resume_mode(&mut self, is_stable: bool) {
        if self.options.stable == self.options.focused {
            self.mode.is_stable = is_stable;
            self.begin_mode();
        } else {
            self.mode.end = u64::MAX;
        }
    }

    /// The counts that its schedules go by. The names are part of the checkpoint's format.
    pub(crate) fn clocks(&mut self) -> impl Iterator<Item = (&'static str, &mut u64)> {
        [
            ("conflicts", &mut self.conflicts),
            ("search ticks", &mut self.ticks),
            ("spells", &mut self.mode.periods),
            ("spell start", &mut self.mode.start_ticks),
            ("spell end", &mut self.mode.end),
            ("restarts", &mut self.restarts.count),
            ("reductions", &mut self.reductions),
            ("next reduction", &mut self.next_reduction),
            ("reorderings", &mut self.reorderings),
            ("next reordering", &mut self.next_reordering),
            ("rephasings", &mut self.rephasing.count),
            ("last rephasing", &mut self.rephasing.last_conflicts),
            ("last walk", &mut self.rephasing.last_walk_ticks),
        ]
        .into_iter()
    }
}
