//! Assumptions: the first decisions, one level each, which stays empty if the assumption is true already.
//!
//! They are a set. A call keeps the levels of the last call for as long as it assumes their literals too, and makes
//! its other assumptions after those, in the order given (Hickey and Bacchus, SAT 2019; CaDiCaL's `ilb`).

use super::Search;
use crate::cnf::{Lit, LitMap};
use crate::engine::cdcl::store::{Store, Trail};

#[derive(Default)]
pub(crate) struct Assumptions {
    /// The literal of each level, from 1.
    pub(crate) lits: Vec<Lit>,
    pub(super) is_member: LitMap<bool>,
}

impl Assumptions {
    /// Makes the next assumption, or fails with one that the last level has made false. Tells whether one was left.
    #[inline]
    pub(super) fn make_next(&self, trail: &mut Trail) -> Result<bool, Lit> {
        let Some(&next) = self.lits.get(trail.level() as usize) else {
            return Ok(false);
        };
        let last_level = &trail.lits()[trail.up_to(trail.level().wrapping_sub(1)).len()..];
        match last_level.iter().copied().find(|&lit| self.is_member[!lit]) {
            Some(lit) => Err(!lit),
            None if trail.assume(next) => Ok(true),
            None => Err(next),
        }
    }
}

impl Search {
    /// Replaces the assumptions, and undoes the levels that no longer fit. Returns one that is false on those that do.
    pub(crate) fn assume(&mut self, store: &mut Store, new: &[Lit]) -> Option<Lit> {
        let Assumptions { lits, is_member } = &mut self.assumptions;
        let before = lits.len();
        for &lit in &*lits {
            is_member[lit] = false;
        }
        for &lit in new {
            is_member[lit] = true;
        }
        let made = lits.iter().take(store.trail.level() as usize);
        let kept = made
            .take_while(|&&lit| std::mem::take(&mut is_member[lit]))
            .count();
        lits.truncate(kept);
        lits.extend(
            new.iter()
                .filter(|&&lit| std::mem::take(&mut is_member[lit])),
        );
        for &lit in new {
            is_member[lit] = true;
            store.pending[lit.var()].was_assumed = true;
        }
        if kept < before.max(lits.len()) {
            self.backtrack(store, kept as u32);
        }
        new.iter().copied().find(|&lit| store.trail.is_false(lit))
    }
}
