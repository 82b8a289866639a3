//! Conflict analysis: resolving a false clause with reasons until one literal of the last level is left,
//! the first unique implication point.
//!
//! First-UIP learning is from Zhang, Madigan, Moskewicz and Malik (ICCAD 2001). Glue, or LBD, is
//! from Audemard and Simon (IJCAI 2009), and reason-side bumping from Liang, Ganesh, Poupart and
//! Czarnecki (SAT 2016). Noticing that a resolvent subsumes its reason is on-the-fly strengthening, from Han and
//! Somenzi (SAT 2009).

use super::minimise::Minimiser;
use super::tiers::GlueUsage;
use crate::cnf::{Lit, LitMap, Var, VarMap};
use crate::engine::cdcl::store::{ClauseRef, Conflict, Header, Reason, Store};

#[derive(Default)]
pub(crate) struct Analyser {
    /// The levels up to this one count as one towards glue, or thousands of selectors would make all clauses look bad
    /// (Audemard, Lagniez and Simon, SAT 2013).
    pub(super) assumed_levels: u32,
    /// The learned clause: the literal that it asserts, then one of the highest level among the others.
    pub(crate) clause: Vec<Lit>,
    pub(super) glue: u32,
    /// The reasons that a resolvent subsumed, each with the literal that it can do without.
    pub(super) strengthenable: Vec<(ClauseRef, Lit)>,
    is_seen: VarMap<bool>,
    /// Has a slot for every variable and one more, so that appending needs no branch.
    seen: Vec<Lit>,
    seen_count: usize,
    minimiser: Minimiser,
    /// For counting a clause's levels: the count in which each level was last met.
    level_stamps: Vec<u64>,
    stamp: u64,
}

impl Analyser {
    pub(crate) fn resize(&mut self, variables: usize) {
        self.is_seen.resize(variables, false);
        self.seen.resize(variables + 1, Lit::FILLER);
        self.minimiser.resize(variables);
    }

    /// The lowest level at which the learned clause asserts its first literal.
    pub(crate) fn jump_level(&self, store: &Store) -> u32 {
        self.clause
            .get(1)
            .map_or(0, |&lit| store.trail.level_of(lit))
    }

    /// The variables that took part in the last conflict.
    pub(crate) fn involved(&self) -> impl ExactSizeIterator<Item = Var> {
        self.seen[..self.seen_count].iter().map(|lit| lit.var())
    }

    /// Learns a clause from a conflict with two or more literals of the current level, which is above 0. [`Analyser::finish`] must follow.
    pub(crate) fn analyse(&mut self, store: &mut Store, conflict: Conflict, usage: &mut GlueUsage) {
        let level = store.trail.level();
        if self.level_stamps.len() <= level as usize {
            self.level_stamps.resize(level as usize + 1, 0);
        }
        self.assumed_levels = self.assumed_levels.min(level);
        let mut open = self.see(store, conflict.lit, level);
        let mut reason = conflict.reason;
        let mut position = store.trail.len();
        let mut resolved = 0;
        self.strengthenable.clear();
        let implication_point = loop {
            if reason.is_binary() {
                open += self.see(store, reason.other(), level);
            } else if reason.is_lazy() {
                open += self.see_lazy(store, reason, level);
            } else {
                self.reward(store, reason.clause(), usage);
                open += store
                    .arena
                    .lits(reason.clause())
                    .iter()
                    .map(|&lit| self.see(store, lit, level))
                    .sum::<u32>();
                // The resolvent has all the literals of the reason but the pivot, so if it is shorter, it has no others.
                let resolvent_length = self.seen_count - resolved;
                if resolvent_length < store.arena.lits(reason.clause()).len() && open > 1 {
                    let pivot = store.trail.lits()[position];
                    self.strengthenable.push((reason.clause(), pivot));
                }
            }
            let earlier = &store.trail.lits()[..position];
            position = earlier
                .iter()
                .rposition(|lit| self.is_seen[lit.var()] && store.trail.level_of(*lit) == level)
                .expect("an open literal is on the trail");
            open -= 1;
            resolved += 1;
            if open == 0 {
                break earlier[position];
            }
            reason = store.trail.data(earlier[position].var()).reason;
        };

        store.accesses += self.seen_count as u64;
        self.clause.clear();
        self.clause.push(!implication_point);
        self.glue = self.minimiser.append_lower_levels(
            store,
            &self.seen[..self.seen_count],
            self.assumed_levels,
            &mut self.clause,
        );
        for index in 1..self.clause.len() {
            self.see(store, self.clause[index], level);
        }
    }

    /// Marks a literal as involved. Returns 1 if it is new and of the conflict's level.
    #[inline(always)]
    fn see(&mut self, store: &Store, lit: Lit, conflict_level: u32) -> u32 {
        let level = store.trail.level_of(lit);
        let was_seen = self.is_seen[lit.var()];
        self.is_seen[lit.var()] = true;
        self.seen[self.seen_count] = lit;
        self.seen_count += usize::from(!was_seen);
        u32::from(!was_seen & (level == conflict_level))
    }

    #[inline(never)]
    fn see_lazy(&mut self, store: &Store, reason: Reason, conflict_level: u32) -> u32 {
        let mut open = 0;
        store.for_each_in(reason, |lit| open += self.see(store, lit, conflict_level));
        open
    }

    /// Notes that a clause was useful, and lowers its glue if it now joins fewer levels.
    #[inline]
    fn reward(&mut self, store: &mut Store, clause: ClauseRef, usage: &mut GlueUsage) {
        if !store.arena.header(clause).is_learned() {
            return;
        }
        let mut glue = store.arena.header(clause).glue();
        if glue > 1 {
            self.stamp += 1;
            let mut levels = 0;
            for lit in store.arena.lits(clause) {
                let stamp = &mut self.level_stamps
                    [store.trail.level_of(*lit).max(self.assumed_levels) as usize];
                levels += u32::from(*stamp != self.stamp);
                *stamp = self.stamp;
            }
            glue = glue.min(levels - 1);
        }
        let header = store.arena.header_mut(clause);
        header.set_glue(glue);
        header.set_used(Header::JUST_USED);
        usage.record(glue);
    }

    /// Counts the reasons of the learned literals as involved too, unless they are too many. Tells whether it did.
    pub(crate) fn involve_reason_side(&mut self, store: &Store) -> bool {
        let before = self.seen_count;
        for index in 0..self.clause.len() {
            let reason = store.trail.data(self.clause[index].var()).reason;
            if !reason.is_lazy() {
                store.for_each_in(reason, |lit| _ = self.see(store, lit, 0));
            }
            if self.seen_count > store.options.reason_side_growth * before {
                self.forget_from(before);
                return false;
            }
        }
        true
    }

    /// Takes the assumptions out of the involved variables. They are decided first anyway, and may be thousands.
    pub(super) fn leave_out(&mut self, is_assumed: &LitMap<bool>) {
        let count = std::mem::take(&mut self.seen_count);
        for index in 0..count {
            let lit = self.seen[index];
            self.is_seen[lit.var()] = !is_assumed[!lit];
            self.seen[self.seen_count] = lit;
            self.seen_count += usize::from(!is_assumed[!lit]);
        }
    }

    pub(crate) fn finish(&mut self) {
        self.forget_from(0);
    }

    fn forget_from(&mut self, count: usize) {
        for lit in &self.seen[count..self.seen_count] {
            self.is_seen[lit.var()] = false;
        }
        self.seen_count = count;
    }

    /// The assumption `failed`, and those that have made it false.
    pub(crate) fn failed_assumptions(&mut self, store: &Store, failed: Lit) -> Vec<Lit> {
        let mut decisions = vec![failed];
        self.see(store, failed, 0);
        let mut next = 0;
        while let Some(&lit) = self.seen[..self.seen_count].get(next) {
            next += 1;
            let data = store.trail.data(lit.var());
            match data.reason {
                _ if data.level == 0 => {}
                Reason::NONE => decisions.push(!lit),
                reason => store.for_each_in(reason, |lit| _ = self.see(store, lit, 0)),
            }
        }
        self.finish();
        decisions
    }
}
