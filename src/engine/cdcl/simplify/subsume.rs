//! Subsumption and strengthening. A clause that holds all literals of another is removed; one that holds all but
//! one, and that one negated, loses it.
//!
//! Clauses are checked from the shortest up, each against those before it, which are watched by just one of their
//! variables. Only a clause all of whose variables have gained a clause lately can subsume anything new.
//!
//! Self-subsuming resolution is from Eén and Biere (SAT 2005), and the one-watch scheme from Zhang
//! (SAT 2005).

use super::dense::Dense;
use crate::cnf::{Lit, LitMap, Var, VarMap};
use crate::engine::Budget;
use crate::engine::cdcl::store::{ClauseRef, Lists};
use crate::sorting::sort_by_rank;

#[derive(Clone, Copy, Default)]
struct Watch {
    clause: ClauseRef,
    /// A bit for each variable, modulo 32, which rules out most clauses without reading them.
    signature: u32,
}

enum Redundancy {
    Subsumed,
    Needless(Lit),
}

pub(super) fn subsume(dense: &mut Dense<'_>, budget: &mut Budget<'_>) {
    let pending = dense.store.pending.iter_mut();
    let fresh: VarMap<bool> = pending
        .map(|pending| std::mem::take(&mut pending.subsumption))
        .collect();
    let arena = &dense.store.arena;
    let is_candidate = |lits: &[Lit]| {
        lits.len() <= dense.store.options.subsume_length
            && lits.iter().filter(|lit| fresh[lit.var()]).count() > 1
    };
    let mut candidates: Vec<_> = arena
        .irredundant()
        .filter(|&clause| is_candidate(arena.lits(clause)))
        .collect();
    sort_by_rank(&mut candidates, |&clause| arena.lits(clause).len() as u32);
    let mut subsumer = Subsumer::new(dense, &candidates, fresh);
    dense.store.accesses += (arena.words() / 16 + candidates.len()) as u64;

    for mut clause in candidates {
        if budget.is_spent(dense.store.ticks()) {
            for lit in dense.store.arena.lits(clause) {
                dense.store.pending[lit.var()].subsumption = true;
            }
            continue;
        }
        while !dense.is_garbage(clause) {
            match subsumer.check(dense, clause) {
                Some(Redundancy::Subsumed) => dense.remove(clause),
                Some(Redundancy::Needless(lit)) => clause = dense.strengthen(clause, lit),
                None => {
                    subsumer.watch(dense, clause);
                    break;
                }
            }
        }
    }
    dense.propagate();
}

struct Subsumer {
    /// Indexed by [`key`].
    watches: Lists<Watch>,
    in_clause: LitMap<bool>,
    fresh: VarMap<bool>,
}

fn signature(lits: &[Lit]) -> u32 {
    lits.iter()
        .fold(0, |bits, lit| bits | 1 << (lit.var().index() % 32))
}

/// Lists are kept for literals. One for each variable takes half as many.
fn key(var: Var) -> Lit {
    Lit::from_code(var.index() as u32)
}

/// Where a clause is watched: by its rarest variable, if it can subsume anything new.
fn watched_key(lits: &[Lit], dense: &Dense<'_>, fresh: &VarMap<bool>) -> Option<Lit> {
    if lits.iter().any(|lit| !fresh[lit.var()]) {
        return None;
    }
    let rarest = lits.iter().min_by_key(|lit| dense.count_both(lit.var()))?;
    Some(key(rarest.var()))
}

impl Subsumer {
    /// Lists that grew from nothing would leave as many holes as entries, at the peak of the solver's memory.
    fn new(dense: &Dense<'_>, candidates: &[ClauseRef], fresh: VarMap<bool>) -> Self {
        let keys = candidates
            .iter()
            .filter_map(|&clause| watched_key(dense.lits(clause), dense, &fresh));
        let capacities = LitMap::counting(dense.variables().div_ceil(2), keys);
        Self {
            watches: Lists::with_capacities(&capacities),
            in_clause: LitMap::new(dense.variables(), false),
            fresh,
        }
    }

    fn check(&mut self, dense: &mut Dense<'_>, clause: ClauseRef) -> Option<Redundancy> {
        let lits = dense.lits(clause);
        for &lit in lits {
            self.in_clause[lit] = true;
        }
        let mut accesses = 0;
        let redundancy = self.search(dense, lits, &mut accesses);
        for &lit in lits {
            self.in_clause[lit] = false;
        }
        dense.store.accesses += accesses;
        redundancy
    }

    fn search(&self, dense: &Dense<'_>, lits: &[Lit], accesses: &mut u64) -> Option<Redundancy> {
        let absent = !signature(lits);
        for lit in lits {
            let watches = &self.watches[key(lit.var())];
            *accesses += 1 + watches.len() as u64 / 8;
            for other in watches {
                if other.signature & absent == 0 {
                    *accesses += 1;
                    if let found @ Some(_) = self.compare(dense.lits(other.clause)) {
                        return found;
                    }
                }
            }
        }
        None
    }

    fn compare(&self, other: &[Lit]) -> Option<Redundancy> {
        let mut missing = other.iter().filter(|&&lit| !self.in_clause[lit]);
        match missing.next() {
            None => Some(Redundancy::Subsumed),
            Some(&lit) if self.in_clause[!lit] && missing.next().is_none() => {
                Some(Redundancy::Needless(!lit))
            }
            Some(_) => None,
        }
    }

    fn watch(&mut self, dense: &Dense<'_>, clause: ClauseRef) {
        let lits = dense.lits(clause);
        if let Some(key) = watched_key(lits, dense, &self.fresh) {
            self.watches.push(
                key,
                Watch {
                    clause,
                    signature: signature(lits),
                },
            );
        }
    }
}
