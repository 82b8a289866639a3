//! Rephasing: every so often stable search moves to another part of the space, or back to the best it has seen.
//!
//! After Cai, Zhang, Fleury and Biere (JAIR 2022), with Kissat's cycle.

use super::Search;
use crate::cnf::Model;
use crate::engine::cdcl::pace::log;
use crate::engine::cdcl::store::Store;
use crate::engine::{Stop, walk};

#[derive(Default)]
pub(super) struct Rephasing {
    pub(super) count: u64,
    pub(super) last_conflicts: u64,
    pub(super) last_walk_ticks: u64,
}

impl Search {
    pub(super) fn rephasing_is_due(&self) -> bool {
        let turn = self.rephasing.count + 1;
        let interval = (self.options.rephase_interval * turn) as f64 * log(turn).powi(3);
        self.options.rephase && (self.conflicts - self.rephasing.last_conflicts) as f64 >= interval
    }

    pub(super) fn rephase(&mut self, store: &mut Store, stop: &Stop) {
        if !self.return_to_root(store) {
            return;
        }
        // The cycle: best, walk, inverted, best, walk, initial.
        let phases = match self.rephasing.count % 6 {
            0 | 3 => self.phases.take_best(),
            2 => Model::constant(store.variables(), !self.options.initial_phase),
            5 => Model::constant(store.variables(), self.options.initial_phase),
            _ if self.may_walk(store) => self.walk(store, stop),
            _ => self.phases.saved(),
        };
        self.phases.reset_to(&phases);
        self.rephasing.count += 1;
        self.rephasing.last_conflicts = self.conflicts;
    }

    fn walk_ticks(&self) -> u64 {
        (self.ticks - self.rephasing.last_walk_ticks) * self.options.walk_effort / 1000
    }

    /// A walk needs a copy of the formula and an index, which a few flips would not repay. It would not see the theories.
    fn may_walk(&self, store: &mut Store) -> bool {
        self.options.walk
            && store.theories().is_none()
            && self.walk_ticks() >= self.options.walk_patience * store.irredundant_literals as u64
    }

    /// Local search, from where propagation takes the suggested phases, or else the current ones.
    fn walk(&mut self, store: &mut Store, stop: &Stop) -> Model {
        self.phases.follow_suggestion();
        // Local search is poor at following long chains of implications, so propagation goes first, past any conflict.
        while let Some(var) = self.next_variable(store) {
            store.trail.decide(self.phases.choose(var, true));
            while store.propagate().is_some() {}
        }
        self.backtrack(store, 0);
        let ticks = self.walk_ticks();
        self.rephasing.last_walk_ticks = self.ticks;
        store.accesses += ticks / Store::TICKS_PER_ACCESS;
        let (start, rng) = (self.phases.saved(), &mut self.random.0);
        let best = store.collect_after(|formula| walk::improve(formula, start, ticks, rng, stop));
        self.recent.reset(store.variables());
        best
    }
}
