//! Unit propagation that prefers the clauses already known to be needed.
//!
//! Core and non-core clauses are watched in separate lists, and a non-core clause gets a turn only when the core is at a
//! standstill. That keeps the core small, and every lemma left out of it is never checked.
//!
//! Invariants: a present clause of two or more literals is watched on its first two. If one of those is false and
//! propagated, the clause has a true literal that stays true for as long as the other stays false at a standstill.

use super::clauses::{ClauseRef, Clauses, State};
use crate::cnf::{Lit, LitMap, VarMap};
use crate::platform::prefetch;

#[derive(Clone, Copy)]
struct Watch {
    /// A literal of the clause, shifted left to make room for a bit that says it is the only other one.
    tagged_blocker: u32,
    clause: ClauseRef,
}

impl Watch {
    #[inline]
    fn new(blocker: Lit, is_binary: bool, clause: ClauseRef) -> Self {
        Self {
            tagged_blocker: blocker.code() << 1 | u32::from(is_binary),
            clause,
        }
    }

    #[inline]
    fn blocker(self) -> Lit {
        Lit::from_code(self.tagged_blocker >> 1)
    }

    #[inline]
    fn is_binary(self) -> bool {
        self.tagged_blocker & 1 == 1
    }
}

/// Why a variable has its value, and where it stands on the trail.
#[derive(Clone, Copy, Default)]
struct VarData {
    reason: ClauseRef,
    position: u32,
}

/// How a pass over one watch list ended.
enum Pass {
    Complete,
    /// A non-core clause implied a literal; the pass can go on from this place.
    Paused(usize),
    Conflict(ClauseRef),
}

#[derive(Default)]
pub(super) struct Propagator {
    pub(super) clauses: Clauses,
    pub(super) is_true: LitMap<bool>,
    var_data: VarMap<VarData>,
    pub(super) trail: Vec<Lit>,
    /// Those of the clauses outside the core, and then of those in it.
    watches: [LitMap<Vec<Watch>>; 2],
}

impl Propagator {
    pub(super) fn grow(&mut self, variables: usize) {
        self.is_true.resize(variables, false);
        self.var_data.resize(variables, VarData::default());
        for watches in &mut self.watches {
            watches.resize(variables, Vec::new());
        }
    }

    #[inline]
    pub(super) fn reason(&self, lit: Lit) -> ClauseRef {
        self.var_data[lit.var()].reason
    }

    pub(super) fn set_reason(&mut self, lit: Lit, reason: ClauseRef) {
        self.var_data[lit.var()].reason = reason;
    }

    #[inline]
    pub(super) fn position(&self, lit: Lit) -> usize {
        self.var_data[lit.var()].position as usize
    }

    #[inline]
    pub(super) fn assign(&mut self, lit: Lit, reason: ClauseRef) {
        self.is_true[lit] = true;
        self.var_data[lit.var()] = VarData {
            reason,
            position: self.trail.len() as u32,
        };
        self.trail.push(lit);
        for watches in &self.watches {
            prefetch(watches[!lit].as_ptr());
        }
    }

    /// Makes the unassigned ones of `literals` false. Of those that are true, returns the earliest on the trail.
    #[inline]
    pub(super) fn falsify(&mut self, literals: &[Lit]) -> Option<Lit> {
        let mut earliest = None;
        for &lit in literals {
            if self.is_true[lit] {
                if earliest.is_none_or(|other| self.position(lit) < self.position(other)) {
                    earliest = Some(lit);
                }
            } else if !self.is_true[!lit] {
                self.assign(!lit, ClauseRef::NONE);
            }
        }
        earliest
    }

    pub(super) fn backtrack(&mut self, length: usize) {
        for lit in self.trail.drain(length..) {
            self.is_true[lit] = false;
        }
    }

    /// Makes an absent clause present, with the two literals in front that are the last to be false on backtracking.
    pub(super) fn attach(&mut self, clause: ClauseRef) {
        let literals = self.clauses.literals_mut(clause);
        let rank = |lit: Lit| {
            if self.is_true[!lit] {
                self.var_data[lit.var()].position
            } else {
                u32::MAX
            }
        };
        for front in 0..literals.len().min(2) {
            for other in front + 1..literals.len() {
                if rank(literals[front]) == u32::MAX {
                    break;
                } else if rank(literals[other]) > rank(literals[front]) {
                    literals.swap(front, other);
                }
            }
        }
        self.watch(clause, State::NonCore);
    }

    /// Makes a present clause absent.
    pub(super) fn detach(&mut self, clause: ClauseRef) {
        if let [first, second, ..] = *self.clauses.literals(clause) {
            let watches = &mut self.watches[usize::from(self.clauses.state(clause) == State::Core)];
            for lit in [first, second] {
                let place = watches[lit]
                    .iter()
                    .rposition(|watch| watch.clause == clause);
                watches[lit].swap_remove(place.expect("a present clause is watched"));
            }
        }
        self.clauses.set_state(clause, State::Absent);
    }

    /// Moves a non-core clause into the core.
    pub(super) fn promote(&mut self, clause: ClauseRef) {
        self.detach(clause);
        self.watch(clause, State::Core);
    }

    /// Propagates the trail from position `start` on, and returns a clause that has become false.
    pub(super) fn propagate(&mut self, start: usize) -> Option<ClauseRef> {
        let (mut core_head, mut non_core_head, mut resume) = (start, start, 0);
        loop {
            while let Some(&lit) = self.trail.get(core_head) {
                core_head += 1;
                if let Pass::Conflict(clause) = self.pass::<true>(!lit, 0) {
                    return Some(clause);
                }
            }
            match self.pass::<false>(!*self.trail.get(non_core_head)?, resume) {
                Pass::Complete => (non_core_head, resume) = (non_core_head + 1, 0),
                Pass::Paused(place) => resume = place,
                Pass::Conflict(clause) => return Some(clause),
            }
        }
    }

    fn watch(&mut self, clause: ClauseRef, state: State) {
        self.clauses.set_state(clause, state);
        if let [first, second, ref rest @ ..] = *self.clauses.literals(clause) {
            let is_binary = rest.is_empty();
            let watches = &mut self.watches[usize::from(state == State::Core)];
            watches[first].push(Watch::new(second, is_binary, clause));
            watches[second].push(Watch::new(first, is_binary, clause));
        }
    }

    /// Visits the core or non-core clauses that watch `falsified`, from `place` in their list on.
    #[inline(always)]
    fn pass<const CORE: bool>(&mut self, falsified: Lit, mut place: usize) -> Pass {
        if self.watches[CORE as usize][falsified].is_empty() {
            return Pass::Complete;
        }
        let mut list = std::mem::take(&mut self.watches[CORE as usize][falsified]);
        let outcome = loop {
            let Some(&watch) = list.get(place) else {
                break Pass::Complete;
            };
            place += 1;
            let mut implied = watch.blocker();
            if self.is_true[implied] {
                continue;
            }
            if !watch.is_binary() {
                let [first, second, rest @ ..] = self.clauses.literals_mut(watch.clause) else {
                    unreachable!()
                };
                implied = Lit::from_code(first.code() ^ second.code() ^ falsified.code());
                if self.is_true[implied] {
                    list[place - 1] = Watch::new(implied, false, watch.clause);
                    continue;
                }
                if let Some(slot) = rest.iter_mut().find(|lit| !self.is_true[!**lit]) {
                    let replacement = *slot;
                    if self.is_true[replacement] {
                        list[place - 1] = Watch::new(replacement, false, watch.clause);
                    } else {
                        (*first, *second, *slot) = (implied, replacement, falsified);
                        self.watches[CORE as usize][replacement].push(Watch::new(
                            implied,
                            false,
                            watch.clause,
                        ));
                        place -= 1;
                        list.swap_remove(place);
                    }
                    continue;
                }
            }
            if self.is_true[!implied] {
                break Pass::Conflict(watch.clause);
            }
            self.assign(implied, watch.clause);
            if !CORE {
                break Pass::Paused(place);
            }
        };
        self.watches[CORE as usize][falsified] = list;
        outcome
    }
}
