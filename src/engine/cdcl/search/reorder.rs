//! Reordering: now and then the variables in many short clauses of the formula go first, whatever the latest
//! conflicts were about.
//!
//! The weights are those of Jeroslow and Wang (1990). Using them like this is from Kissat 4, as is the schedule.

use super::Search;
use crate::cnf::{LitMap, Var, VarMap};
use crate::engine::cdcl::store::Store;

impl Search {
    pub(super) fn reorder(&mut self, store: &mut Store) {
        self.backtrack(store, 0);
        self.reorderings += 1;
        self.next_reordering = self.conflicts + self.options.reorder_interval * self.reorderings;
        let weights = weights(store);
        if self.mode.is_stable {
            self.vsids.add_to_faded(&weights);
        } else {
            self.vmtf.sort_by(&weights);
        }
    }
}

/// A variable that is constrained in both signs weighs more.
fn weights(store: &mut Store) -> VarMap<f32> {
    let mut weights = LitMap::new(store.variables(), 0f32);
    store.for_each_irredundant(|clause| {
        let weight = 0.5f32.powi(clause.len().min(100) as i32 - 2);
        for &lit in clause {
            weights[lit] += weight;
        }
    });
    store.accesses += store.irredundant_literals as u64 / 2;
    let of_both = |var: Var| {
        let (positive, negative) = (weights[var.positive()], weights[var.negative()]);
        positive.max(negative) + 2.0 * positive.min(negative)
    };
    Var::first(store.variables()).map(of_both).collect()
}
