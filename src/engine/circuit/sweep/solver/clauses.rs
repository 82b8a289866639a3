//! The solver's clauses in one arena, each behind its length, and the watches on their first two literals.

use std::cmp::Reverse;
use std::num::NonZeroU32;

use super::super::reporter::Reporter;
use super::{Variable, node_of};
use crate::cnf::{Lit, VarMap};
use crate::engine::circuit::Options;
use crate::sorting::{ColdSort, sorted};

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

    /// Deletes all learned clauses but the first `kept`, and returns their places. They stay in the arena, and watched.
    fn forget(
        &mut self,
        kept: usize,
        variables: &VarMap<Variable>,
        reporter: &mut Reporter,
    ) -> Vec<u32> {
        let forgotten = self.learned.split_off(kept);
        let delete = |learned: &Learned| {
            let lits = self.lits(learned.clause).iter();
            reporter.delete(lits.map(|&lit| node_of(variables, lit)));
            learned.clause.0.get()
        };
        forgotten.iter().map(delete).collect()
    }

    /// Copies all but the `forgotten` clauses to a new arena. Reasons are left stale: at level 0, none is read again.
    fn compact(&mut self, forgotten: Vec<u32>, variables: &mut VarMap<Variable>) {
        let mut forgotten = sorted(forgotten).into_iter().peekable();
        // In the old arena, each length gives way to the clause's new place, or to 0.
        let (mut old, mut start) = (std::mem::take(&mut self.arena), 1);
        while let Some(length) = old.get(start - 1).map(|length| length.index()) {
            old[start - 1] = Lit::from_code(match forgotten.next_if_eq(&(start as u32)) {
                Some(_) => 0,
                None => self.store(&old[start..][..length]).0.get(),
            });
            start += length + 1;
        }
        let moved = |clause: ClauseRef| {
            NonZeroU32::new(old[clause.0.get() as usize - 1].code()).map(ClauseRef)
        };
        for watches in &mut self.watches[..2 * variables.len()] {
            watches.retain_mut(|watch| {
                let place = moved(watch.clause()).map_or(0, |clause| clause.0.get());
                watch.tagged = place << 1 | watch.tagged & 1;
                place != 0
            });
        }
        for learned in &mut self.learned {
            learned.clause = moved(learned.clause).expect("the clause was kept");
        }
        for variable in variables.iter_mut() {
            variable.gate = variable.gate.and_then(moved);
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
        variables: &mut VarMap<Variable>,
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
        let forgotten = self.forget(count / 2, variables, reporter);
        self.compact(forgotten, variables);
        REDUCING_TICKS * (count + 2 * variables.len()) as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cnf::Var;
    use crate::testing::lit;

    #[test]
    fn a_reduction_frees_the_room_of_the_clauses_that_it_drops() {
        let variable = Variable::of(Var::new(0));
        let (mut variables, mut clauses) = (VarMap::new(3, variable), Clauses::default());
        let (weak, strong) = ([1, 2, 3].map(lit), [-1, -2].map(lit));
        clauses.make_room(3);
        for _ in 0..Options::DEFAULT.first_reduction {
            clauses.add_learned(&weak, 3);
            clauses.add_learned(&strong, 2);
        }
        variables[Var::new(0)].gate = Some(clauses.store(&weak));
        clauses.reduce(&mut variables, &Options::DEFAULT, &mut Reporter::default());

        let kept = Options::DEFAULT.first_reduction;
        assert_eq!(clauses.arena.len(), 3 * kept + 4);
        assert_eq!(clauses.lits(variables[Var::new(0)].gate.unwrap()), weak);
        let watched = clauses.watches.iter().flatten();
        let watched = Vec::from_iter(watched.map(|watch| clauses.lits(watch.clause())));
        assert_eq!(watched, vec![strong; 2 * kept]);
    }
}
