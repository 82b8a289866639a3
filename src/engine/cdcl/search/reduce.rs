//! Reduction: deleting learned clauses from the database. Low glue (LBD) protects a clause for as
//! long as it keeps being used.
//!
//! After Audemard and Simon (IJCAI 2009), with Kissat's tiers and fractions.

use super::tiers::Tiers;
use crate::cnf::{Lit, LitMap};
use crate::engine::cdcl::store::{ClauseRef, Header, Reason, Store};
use crate::sorting::sort_by_rank;

/// A new clause is compared with this many of its predecessors.
const RECENT_CLAUSES: usize = 4;

/// Deletes the given share of the unprotected learned clauses, highest glue first, at level 0. A collection must follow.
pub(super) fn reduce(store: &mut Store, tiers: Tiers, share: f64) {
    let mut candidates = Vec::new();
    let mut offset = 0;
    while let Some(clause) = store.arena.next_clause(&mut offset) {
        let header = store.arena.header_mut(clause);
        if !header.is_learned() {
            continue;
        }
        let used = header.used();
        header.set_used(used.saturating_sub(1));
        if header.glue() <= tiers.first && used > 0 {
            continue;
        }
        if header.glue() <= tiers.second && used >= Header::JUST_USED - 1 {
            continue;
        }
        candidates.push(clause);
    }
    // Of clauses with the same glue and length, the older go first.
    let badness = |&clause: &ClauseRef| {
        store.arena.header(clause).glue() << 24
            | store.arena.lits(clause).len().min(0xff_ffff) as u32
    };
    sort_by_rank(&mut candidates, |clause| !badness(clause));
    for &clause in &candidates[..(share * candidates.len() as f64) as usize] {
        store.discard(clause);
    }
}

/// The last few learned clauses, which the next one often subsumes.
#[derive(Default)]
pub(super) struct Recent {
    clauses: [Option<ClauseRef>; RECENT_CLAUSES],
    in_new_clause: LitMap<bool>,
}

impl Recent {
    /// Must be called whenever clause references or variables have changed.
    pub(super) fn reset(&mut self, variables: usize) {
        self.clauses = [None; RECENT_CLAUSES];
        self.in_new_clause.resize(variables, false);
    }

    /// Deletes the recent clauses that the new one subsumes. After the backjump none of them is a reason,
    /// since each holds the literal that the new clause is about to assert, which is unassigned.
    pub(super) fn replace_subsumed(&mut self, store: &mut Store, new: &[Lit], stored: Reason) {
        for &lit in new {
            self.in_new_clause[lit] = true;
        }
        for slot in &mut self.clauses {
            let subsumed = |&mut clause: &mut ClauseRef| {
                let lits = store.arena.lits(clause);
                lits.len() > new.len()
                    && lits.iter().filter(|&&lit| self.in_new_clause[lit]).count() == new.len()
            };
            if let Some(clause) = slot.take_if(subsumed) {
                store.remove(clause);
            }
        }
        for &lit in new {
            self.in_new_clause[lit] = false;
        }
        if !stored.is_binary() {
            self.clauses.rotate_right(1);
            self.clauses[0] = Some(stored.clause());
        }
    }
}
