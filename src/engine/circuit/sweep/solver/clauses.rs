//! The solver's clauses in one arena, each behind its length, and the watches on their first two literals.

use std::cmp::Reverse;
use std::num::NonZeroU32;

use super::super::reporter::Reporter;
use super::{Variable, node_of};
use crate::cnf::{Lit, VarMap};
use crate::engine::circuit::Options;
use crate::sorting::ColdSort;

/// The cost of a clause or a list of watches in a reduction.
const REDUCING_TICKS: u64 = 30;

/// The place of a clause's first literal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ClauseRef(NonZeroU32);

#[derive(Clone, Copy)]
pub(super) struct Watch {
    pub(super) blocker: Lit,
    /// Twice the clause's place, plus one if it is binary.
    tagged: u32,
}

impl Watch {
    #[inline]
    pub(super) fn is_binary(self) -> bool {
        self.tagged & 1 == 1
    }

    #[inline]
    pub(super) fn clause(self) -> ClauseRef {
        ClauseRef(NonZeroU32::new(self.tagged >> 1).unwrap_or(NonZeroU32::MAX))
    }
}

struct Learned {
    clause: ClauseRef,
    glue: u32,
}

#[derive(Default)]
pub(super) struct Clauses {
    arena: Vec<Lit>,
    pub(super) watches: Vec<Vec<Watch>>,
    learned: Vec<Learned>,
    reductions: usize,
}

impl Clauses {
    pub(super) fn bytes(&self) -> usize {
        3 * size_of_val(&*self.arena) + 2 * size_of_val(&*self.watches)
    }

    pub(super) fn make_room(&mut self, variables: usize) {
        if self.watches.len() < 2 * variables {
            self.watches.resize_with(2 * variables, Vec::new);
        }
    }

    #[inline]
    pub(super) fn lits(&self, clause: ClauseRef) -> &[Lit] {
        let start = clause.0.get() as usize;
        &self.arena[start..][..self.arena[start - 1].index()]
    }

    #[inline]
    pub(super) fn lits_mut(&mut self, clause: ClauseRef) -> &mut [Lit] {
        let start = clause.0.get() as usize;
        let length = self.arena[start - 1].index();
        &mut self.arena[start..][..length]
    }

    /// The clauses that were stored after `clause`, up to the next that is empty.
    #[inline]
    pub(super) fn after(&self, clause: ClauseRef) -> impl Iterator<Item = &[Lit]> {
        let next = |clause: &ClauseRef| {
            let length = self.lits(*clause).len() as u32;
            Some(ClauseRef(clause.0.saturating_add(length + 1)))
        };
        let clauses = std::iter::successors(next(&clause), next);
        clauses
            .map(|clause| self.lits(clause))
            .take_while(|lits| !lits.is_empty())
    }

    /// Stores literals without watching them.
    #[inline]
    pub(super) fn store(&mut self, lits: &[Lit]) -> ClauseRef {
        let place = NonZeroU32::MIN.saturating_add(self.arena.len() as u32);
        assert!(place.get() < 1 << 31, "the effort of a question is limited");
        self.arena.push(Lit::from_code(lits.len() as u32));
        self.arena.extend_from_slice(lits);
        ClauseRef(place)
    }

    #[inline]
    pub(super) fn add(&mut self, lits: &[Lit]) -> ClauseRef {
        let clause = self.store(lits);
        let tagged = clause.0.get() << 1 | u32::from(lits.len() == 2);
        for (watched, blocker) in [(lits[0], lits[1]), (lits[1], lits[0])] {
            self.watches[watched.index()].push(Watch { blocker, tagged });
        }
        clause
    }

    pub(super) fn add_learned(&mut self, lits: &[Lit], glue: u32) -> ClauseRef {
        let clause = self.add(lits);
        self.learned.push(Learned { clause, glue });
        clause
    }

    /// Deletes all learned clauses but the first `kept`. Their watches remain, and find a filler as the first literal.
    fn forget(&mut self, kept: usize, variables: &VarMap<Variable>, reporter: &mut Reporter) {
        for learned in self.learned.split_off(kept) {
            let lits = self.lits_mut(learned.clause);
            reporter.delete(lits.iter().map(|&lit| node_of(variables, lit)));
            lits[0] = Lit::FILLER;
        }
    }

    pub(super) fn clear(&mut self, variables: &VarMap<Variable>, reporter: &mut Reporter) {
        self.forget(0, variables, reporter);
        self.arena.clear();
        for watches in &mut self.watches[..2 * variables.len()] {
            watches.clear();
        }
        self.reductions = 0;
    }

    /// At level 0: if there are many learned clauses, drops the half with the highest glue. Returns the cost.
    pub(super) fn reduce(
        &mut self,
        variables: &VarMap<Variable>,
        options: &Options,
        reporter: &mut Reporter,
    ) -> u64 {
        let count = self.learned.len();
        if count < options.first_reduction + self.reductions * options.reduction_step {
            return 0;
        }
        self.reductions += 1;
        self.learned
            .sort_cold_by_key(|learned| (learned.glue, Reverse(learned.clause)));
        self.forget(count / 2, variables, reporter);
        let literals = 2 * variables.len();
        for watches in &mut self.watches[..literals] {
            watches.retain(|watch| self.arena[watch.clause().0.get() as usize] != Lit::FILLER);
        }
        REDUCING_TICKS * (count + literals) as u64
    }
}
