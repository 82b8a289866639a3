//! Unit propagation over the watch lists: the loop in which the engine spends most of its time.
//!
//! On a large formula the time goes into waiting for memory, so the lists of all waiting literals are
//! split, as one [`Wave`], before the first clause is visited: then their loads overlap. The search for a
//! new watch is circular (Gent, JAIR 2013).
//!
//! This loop skips bounds checks, which would cost it a tenth of its speed.
//! The argument: a [`Propagation`] starts by checking that every literal in the arena or in a watch has
//! a list and a value, and that every watched clause is still in place. It then has them to itself, and
//! only moves those literals and watches around.

use super::watches::{WATCHES_PER_ACCESS, Watch};
use super::wave::Wave;
use super::{Arena, ClauseRef, Lists, Reason, Store, Trail};
use crate::cnf::Lit;
use crate::sorting::sort_by_rank;

/// A clause whose literals are all false: `lit`, and those of `reason`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conflict {
    pub(crate) lit: Lit,
    pub(crate) reason: Reason,
}

impl Store {
    /// Assigns what the clauses imply, until nothing is left or a clause is false. At level 0, that refutes.
    #[inline]
    pub(crate) fn propagate(&mut self) -> Option<Conflict> {
        let conflict = self.propagate_ignoring(Reason::NONE);
        if self.trail.level() == 0 {
            self.log_units();
            self.refuted |= conflict.is_some();
        }
        conflict
    }

    /// Propagates, above level 0, as if `ignored` were not there.
    pub(crate) fn propagate_without(&mut self, ignored: ClauseRef) -> Option<Conflict> {
        self.propagate_ignoring(Reason::long(ignored))
    }

    #[inline(never)]
    fn propagate_ignoring(&mut self, ignored: Reason) -> Option<Conflict> {
        // SAFETY: a propagation puts back the watches that it took out, blocked by literals of their clauses.
        let lists = unsafe { self.watches.lists_over(&self.arena) };
        assert!(lists.literals() <= self.trail.values().len());
        let (arena, trail) = (&mut self.arena, &mut self.trail);
        let start = trail.propagated;
        let mut propagation = Propagation {
            arena,
            trail,
            lists,
            ignored,
            accesses: 0,
        };
        let conflict = propagation.run(&mut self.wave, self.options.wave_visits);
        self.accesses += propagation.accesses as u64;
        self.propagations += (self.trail.propagated - start) as u64;
        conflict
    }

    /// The highest level in a conflict, and whether only one of its literals has it.
    pub(crate) fn conflict_level(&self, conflict: Conflict) -> (u32, bool) {
        let level = self.trail.data(conflict.lit.var()).level;
        let (mut highest, mut is_alone) = (level, true);
        self.for_each_in(conflict.reason, |lit| {
            let level = self.trail.level_of(lit);
            if lit != conflict.lit && level >= highest {
                (highest, is_alone) = (level, level > highest);
            }
        });
        (highest, is_alone)
    }
}

struct Propagation<'s> {
    arena: &'s mut Arena,
    trail: &'s mut Trail,
    lists: &'s mut Lists<Watch>,
    ignored: Reason,
    accesses: usize,
}

impl Propagation<'_> {
    #[inline(always)]
    fn run(&mut self, wave: &mut Wave, most_visits: usize) -> Option<Conflict> {
        while self.trail.propagated < self.trail.lits().len() {
            wave.clear();
            while wave.len() < most_visits
                && let Some(&lit) = self.trail.lits().get(self.trail.propagated)
            {
                self.trail.propagated += 1;
                let list = &mut self.lists[!lit];
                self.accesses += 1 + list.len() / WATCHES_PER_ACCESS;
                // SAFETY: a blocker has a value.
                let kept = unsafe { wave.split(list, !lit, self.trail.values()) };
                self.lists.truncate(!lit, kept);
            }
            self.accesses += wave.len();
            if let Some(conflict) = self.visit_all(wave) {
                return Some(conflict);
            }
        }
        None
    }

    #[inline(always)]
    fn prefetch(&self, watch: &Watch) {
        self.arena.prefetch(watch.reason.clause_or_first());
        self.lists.prefetch_room(!watch.blocker);
    }

    #[inline(always)]
    fn visit_all(&mut self, wave: &Wave) -> Option<Conflict> {
        let (first, later) = wave.upcoming();
        for watch in first {
            self.prefetch(watch);
        }
        let (has_out_of_order, level) = (self.trail.has_out_of_order(), self.trail.level());
        for (index, ((&(mut watch), &falsified), upcoming)) in wave.visits().zip(later).enumerate()
        {
            self.prefetch(upcoming);
            if !watch.reason.is_binary() && self.move_watch(&mut watch, falsified) {
                continue;
            }
            let Watch {
                blocker: lit,
                reason,
            } = watch;
            // SAFETY: the watch came out of this list, and a blocker has a value.
            let value = unsafe {
                self.lists.push_unchecked(falsified, watch);
                *self.trail.values().get_unchecked(lit.index())
            };
            if value > 0 || reason == self.ignored {
                continue;
            }
            if value < 0 {
                for (&watch, &falsified) in wave.visits().skip(index + 1) {
                    self.lists.push(falsified, watch);
                }
                return Some(Conflict { lit, reason });
            }
            if has_out_of_order {
                self.trail
                    .assign_at(implying_level(self.arena, self.trail, watch), lit, reason);
            } else {
                // SAFETY: a blocker has a value.
                unsafe { self.trail.assign_unchecked(level, lit, reason) }
            }
            self.lists.prefetch(!lit);
        }
        None
    }

    /// Makes the other watched literal of a long clause the blocker. Unless that is true, looks for a
    /// literal to watch in place of `falsified`, from where the last search ended and around.
    #[inline(always)]
    fn move_watch(&mut self, watch: &mut Watch, falsified: Lit) -> bool {
        let values = self.trail.values();
        // SAFETY: the clause is watched, so it is in place, and each of its literals has a value and a
        // list. It has two or more, and resumes within them.
        unsafe {
            let (resume, lits) = self.arena.watched(watch.reason.clause());
            let (first, second) = (*lits.get_unchecked(0), *lits.get_unchecked(1));
            watch.blocker = std::hint::select_unpredictable(first == falsified, second, first);
            if *values.get_unchecked(watch.blocker.index()) > 0 {
                return false;
            }
            let is_open = |&position: &usize| {
                *values.get_unchecked(lits.get_unchecked(position).index()) >= 0
            };
            let start = *resume as usize;
            let ahead = (start..lits.len()).find(is_open);
            let Some(position) = ahead.or_else(|| (2..start).find(is_open)) else {
                return false;
            };
            let replacement = *lits.get_unchecked(position);
            *lits.get_unchecked_mut(position) =
                Lit::from_code(first.code() ^ second.code() ^ watch.blocker.code());
            *lits.get_unchecked_mut(0) = watch.blocker;
            *lits.get_unchecked_mut(1) = replacement;
            *resume =
                i16::try_from(position).unwrap_or_else(|_| bring_open_forward(lits, self.trail));
            self.lists.push_unchecked(replacement, *watch);
        }
        self.accesses += 1;
        true
    }
}

/// The highest level among the literals that imply the blocker.
#[cold]
fn implying_level(arena: &Arena, trail: &Trail, Watch { blocker, reason }: Watch) -> u32 {
    let level = |lit: &Lit| trail.level_of(*lit);
    if reason.is_binary() {
        return level(&reason.other());
    }
    let others = arena
        .lits(reason.clause())
        .iter()
        .filter(|&&lit| lit != blocker);
    others.map(level).fold(0, u32::max)
}

/// For a clause too long for its prefix to say where to resume: makes the start a good place, and returns it.
#[cold]
fn bring_open_forward(lits: &mut [Lit], trail: &Trail) -> i16 {
    sort_by_rank(&mut lits[2..], |&lit| trail.is_false(lit).into());
    2
}
