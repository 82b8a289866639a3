//! The watch lists: for each literal, the clauses to visit when it becomes false.
//!
//! A watch carries a *blocker*, some other literal of its clause. While that is true, the clause is not
//! even read. Invariants, which propagation relies on to skip bounds checks: every blocker has a list,
//! and every clause was checked in the arena's generation that the lists were laid out for.
//!
//! Two watched literals are from Chaff (Moskewicz and others, DAC 2001), and blockers from Chu, Harwood
//! and Stuckey (2009).

use super::arena::{Arena, ClauseRef, Generation};
use super::{Lists, Reason};
use crate::cnf::{Lit, LitMap};

/// Watches that fill a pair of cache lines, which the processor loads together.
pub(super) const WATCHES_PER_ACCESS: usize = 16;

#[derive(Clone, Copy)]
#[repr(C, align(8))]
pub(super) struct Watch {
    /// For a binary clause, the other literal.
    pub(super) blocker: Lit,
    /// The clause, ready to be the reason for what it implies.
    pub(super) reason: Reason,
}

impl Default for Watch {
    fn default() -> Self {
        Self {
            blocker: Lit::FILLER,
            reason: Reason::default(),
        }
    }
}

#[derive(Default)]
pub(super) struct Watches {
    lists: Lists<Watch>,
    generation: Generation,
}

impl Watches {
    /// Empties the lists, and makes room for watches of clauses in `arena`.
    pub(super) fn lay_out(&mut self, capacities: &LitMap<u32>, arena: &Arena) {
        self.lists.lay_out(capacities);
        self.generation = arena.generation();
    }

    pub(super) fn grow_to(&mut self, variables: usize) {
        self.lists.resize(variables.max(self.lists.literals() / 2));
    }

    pub(super) fn of(&self, lit: Lit) -> &[Watch] {
        &self.lists[lit]
    }

    pub(super) fn bytes(&self) -> usize {
        self.lists.bytes()
    }

    #[inline]
    pub(super) fn add_binary(&mut self, first: Lit, second: Lit) {
        self.add([first, second], [first, second].map(Reason::binary));
    }

    #[inline]
    pub(super) fn add_long(&mut self, arena: &Arena, clause: ClauseRef) {
        assert!(
            self.generation == arena.generation(),
            "the watches are stale"
        );
        let lits = arena.lits(clause);
        self.add([lits[0], lits[1]], [Reason::long(clause); 2]);
    }

    #[inline]
    fn add(&mut self, [first, second]: [Lit; 2], reasons: [Reason; 2]) {
        assert!(first.max(second).index() < self.lists.literals());
        for (watched, blocker, reason) in [(first, second, reasons[0]), (second, first, reasons[1])]
        {
            self.lists.push(watched, Watch { blocker, reason });
        }
    }

    /// Returns the memory accesses that it took.
    pub(super) fn remove_long(&mut self, arena: &Arena, clause: ClauseRef) -> u64 {
        let mut accesses = 0;
        for &lit in &arena.lits(clause)[..2] {
            accesses += 1 + self.lists[lit].len() / WATCHES_PER_ACCESS;
            self.lists
                .retain(lit, |watch| watch.reason != Reason::long(clause));
        }
        accesses as u64
    }

    /// The binary clauses, each once.
    pub(super) fn binaries(&self) -> impl Iterator<Item = [Lit; 2]> {
        Lit::all(self.lists.literals() / 2).flat_map(move |lit| {
            let once = move |watch: &&Watch| watch.reason.is_binary() && lit < watch.blocker;
            self.lists[lit]
                .iter()
                .filter(once)
                .map(move |watch| [lit, watch.blocker])
        })
    }

    /// The lists, in which every clause is valid in `arena`, and every literal of either has a list.
    ///
    /// # Safety
    ///
    /// The caller may only add watches of clauses that were watched, blocked by a literal with a list.
    #[inline(always)]
    pub(super) unsafe fn lists_over(&mut self, arena: &Arena) -> &mut Lists<Watch> {
        assert!(
            self.generation == arena.generation(),
            "the watches are stale"
        );
        assert!(arena.literal_bound() <= self.lists.literals());
        &mut self.lists
    }
}
