//! Adding a clause in the middle of the trail, which loses only the levels that the clause contradicts or would have
//! propagated in (Nadel, "Introducing Intel SAT Solver", SAT 2022).

use super::Search;
use crate::cnf::Lit;
use crate::engine::cdcl::store::{Kind, Reason, Store};

impl Search {
    /// Adds a clause of distinct variables, none of which is fixed.
    pub(crate) fn insert(&mut self, store: &mut Store, clause: &mut [Lit], kind: Kind) {
        if store.trail.level() == 0 || clause.is_empty() {
            return store.add_at_root(clause, kind);
        }
        let trail = &store.trail;
        // The best watches: true and early, or else unassigned, or else false and late.
        let rank = |lit: Lit| match i64::from(trail.level_of(lit)) {
            level if trail.is_true(lit) => level - i64::from(u32::MAX),
            level if trail.is_false(lit) => i64::from(u32::MAX) - level,
            _ => 0,
        };
        for watch in 0..clause.len().min(2) {
            let best = (watch..clause.len()).min_by_key(|&place| rank(clause[place]));
            clause.swap(watch, best.unwrap_or(watch));
        }
        let first = clause[0];
        // The level from which the others are all false. A unit goes on the trail out of order, and so undoes less.
        let level = match clause.get(1) {
            Some(&second) if !trail.is_false(second) => {
                store.add_watched(clause, kind);
                return;
            }
            Some(&second) => trail.level_of(second),
            None => 0,
        };
        let is_assigned = trail.is_assigned(first.var());
        let is_settled = is_assigned && trail.level_of(first) <= level;
        if is_assigned && (!is_settled || trail.is_false(first)) {
            self.backtrack(store, trail.level_of(first) - 1);
        }
        let reason = match clause.len() {
            1 => Reason::NONE,
            _ => store.add_watched(clause, kind),
        };
        if !is_settled {
            store.trail.assign_at(level, first, reason);
        }
    }
}
