//! Unit propagation by two watched literals.
//!
//! A clause is watched by its first two literals. Invariant: once a false literal has been visited, each clause
//! that it still watches is true, or has been reported as a unit or a conflict. A literal watches at most the
//! clauses that hold it, so all lists fit side by side in one vector and never move.

use std::ops::Range;

use crate::cnf::{Formula, Lit, LitMap, Occurrences};

/// A clause's index and length come before its literals in the arena.
const HEADER: usize = 2;

#[derive(Clone, Copy)]
struct Watch {
    /// Another literal of the clause. While it is true, the clause need not be read.
    blocker: Lit,
    /// Where the clause's literals start in the arena.
    start: usize,
}

pub(super) struct Watches {
    arena: Vec<Lit>,
    pool: Vec<Watch>,
    /// Where the watches of each literal are in the pool.
    lists: LitMap<Range<usize>>,
}

impl Watches {
    /// Room for all clauses of `formula`, with none watched yet.
    pub(super) fn new(formula: &Formula, occurrences: &Occurrences) -> Self {
        let mut lists = LitMap::new(formula.variable_count(), 0..0);
        let mut start = 0;
        for lit in Lit::all(formula.variable_count()) {
            lists[lit] = start..start;
            start += occurrences.of(lit).len();
        }
        let arena = Vec::with_capacity(formula.literal_count() + HEADER * formula.clause_count());
        Self {
            arena,
            pool: vec![
                Watch {
                    blocker: Lit::FILLER,
                    start: 0
                };
                start
            ],
            lists,
        }
    }

    pub(super) fn watch(&mut self, index: usize, clause: &[Lit]) {
        self.arena
            .extend([index as u32, clause.len() as u32].map(Lit::from_code));
        let start = self.arena.len();
        self.arena.extend(clause);
        if let [first, second, ..] = *clause {
            self.push(first, second, start);
            self.push(second, first, start);
        } else {
            // A lone literal is its own partner, so that making it false is a conflict like any other.
            self.arena.push(clause[0]);
            self.push(clause[0], clause[0], start);
        }
    }

    /// How many clauses `lit` watches.
    pub(super) fn load(&self, lit: Lit) -> usize {
        self.lists[lit].len()
    }

    /// Finds new watchers for the clauses of `falsified`. Calls `unit` with each literal that is left alone in its
    /// clause, and that clause's index. Stops at a false clause, and returns its index.
    #[inline]
    pub(super) fn visit(
        &mut self,
        falsified: Lit,
        truth: &mut LitMap<bool>,
        mut unit: impl FnMut(&mut LitMap<bool>, Lit, usize),
    ) -> Option<usize> {
        let Range {
            start: mut next,
            mut end,
        } = self.lists[falsified];
        let mut conflict = None;
        while next < end {
            let Watch { blocker, start } = self.pool[next];
            if truth[blocker] {
                next += 1;
                continue;
            }
            let partner = Lit::from_code(
                self.arena[start].code() ^ self.arena[start + 1].code() ^ falsified.code(),
            );
            if !truth[partner] {
                let mut others = start + 2..start + self.arena[start - 1].index();
                if let Some(place) = others.find(|&place| !truth[!self.arena[place]]) {
                    let replacement = std::mem::replace(&mut self.arena[place], falsified);
                    (self.arena[start], self.arena[start + 1]) = (partner, replacement);
                    self.push(replacement, partner, start);
                    end -= 1;
                    self.pool[next] = self.pool[end];
                    continue;
                }
                let index = self.arena[start - HEADER].index();
                if truth[!partner] {
                    conflict = Some(index);
                    break;
                }
                unit(truth, partner, index);
            }
            self.pool[next].blocker = partner;
            next += 1;
        }
        self.lists[falsified].end = end;
        conflict
    }

    #[inline]
    fn push(&mut self, lit: Lit, blocker: Lit, start: usize) {
        let list = &mut self.lists[lit];
        self.pool[list.end] = Watch { blocker, start };
        list.end += 1;
    }
}
