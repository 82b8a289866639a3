//! Subsumption and strengthening. A clause that holds all literals of another is removed; one that holds all but
//! one, and that one negated, loses it.
//!
//! Clauses are checked from the shortest up, each against those before it, which are filed under just one of their
//! variables. Only a clause all of whose variables have gained a clause lately can subsume anything new.
//!
//! Self-subsuming resolution is from Eén and Biere (SAT 2005), and the one-watch scheme from Zhang
//! (SAT 2005).

use super::dense::Dense;
use crate::cnf::{Lit, LitMap, Var, VarMap};
use crate::engine::Budget;
use crate::engine::cdcl::store::{ClauseRef, Lists};

/// Longer clauses are hardly ever subsumed, and dear to check.
const LENGTH_LIMIT: usize = 200;

#[derive(Clone, Copy, Default)]
struct Filed {
    clause: ClauseRef,
    /// A bit for each variable, modulo 32, which rules out most clauses without reading them.
    signature: u32,
}

enum Finding {
    Subsumed,
    Needless(Lit),
}

/// Returns how many clauses were removed or shortened.
pub(super) fn subsume(dense: &mut Dense<'_>, budget: &mut Budget<'_>) -> usize {
    let pending = dense.store.pending.as_mut_slice().iter_mut();
    let fresh: VarMap<bool> = pending
        .map(|pending| std::mem::take(&mut pending.subsumption))
        .collect();
    let arena = &dense.store.arena;
    let is_candidate = |lits: &[Lit]| {
        lits.len() <= LENGTH_LIMIT && lits.iter().filter(|lit| fresh[lit.var()]).count() > 1
    };
    let mut candidates: Vec<_> = arena
        .irredundant()
        .filter(|&clause| is_candidate(arena.lits(clause)))
        .collect();
    let mut subsumer = Subsumer::new(dense, &candidates, fresh);
    candidates.sort_by_key(|&clause| arena.lits(clause).len());
    dense.store.accesses += (arena.words() / 16 + candidates.len()) as u64;

    let mut changed = 0;
    for mut clause in candidates {
        if budget.is_spent(dense.store.ticks()) {
            for lit in dense.store.arena.lits(clause) {
                dense.store.pending[lit.var()].subsumption = true;
            }
            continue;
        }
        while !dense.is_garbage(clause) {
            match subsumer.check(dense, clause) {
                Some(Finding::Subsumed) => dense.remove(clause),
                Some(Finding::Needless(lit)) => clause = dense.strengthen(clause, lit),
                None => {
                    subsumer.file(dense, clause);
                    break;
                }
            }
            changed += 1;
        }
    }
    dense.propagate();
    changed
}

struct Subsumer {
    /// Indexed by [`shelf`].
    filed: Lists<Filed>,
    in_clause: LitMap<bool>,
    fresh: VarMap<bool>,
}

fn signature(lits: &[Lit]) -> u32 {
    lits.iter()
        .fold(0, |bits, lit| bits | 1 << (lit.var().index() % 32))
}

/// Lists are kept for literals. One for each variable takes half as many.
fn shelf(var: Var) -> Lit {
    Lit::from_code(var.index() as u32)
}

/// Where a clause is filed: under its rarest variable, if it can subsume anything new.
fn shelf_for(lits: &[Lit], dense: &Dense<'_>, fresh: &VarMap<bool>) -> Option<Lit> {
    lits.iter().all(|lit| fresh[lit.var()]).then_some(())?;
    let rarest = lits
        .iter()
        .min_by_key(|&&lit| dense.count(lit) + dense.count(!lit))?;
    Some(shelf(rarest.var()))
}

impl Subsumer {
    /// Lists that grew from nothing would leave as many holes as entries, at the peak of the solver's memory.
    fn new(dense: &Dense<'_>, candidates: &[ClauseRef], fresh: VarMap<bool>) -> Self {
        let mut capacities = LitMap::new(dense.variables().div_ceil(2), 0);
        let shelves = candidates
            .iter()
            .filter_map(|&clause| shelf_for(dense.lits(clause), dense, &fresh));
        for shelf in shelves {
            capacities[shelf] += 1;
        }
        Self {
            filed: Lists::with_capacities(&capacities),
            in_clause: LitMap::new(dense.variables(), false),
            fresh,
        }
    }

    fn check(&mut self, dense: &mut Dense<'_>, clause: ClauseRef) -> Option<Finding> {
        let lits = dense.lits(clause);
        let absent = !signature(lits);
        for &lit in lits {
            self.in_clause[lit] = true;
        }
        let mut accesses = 0;
        let finding = lits.iter().find_map(|lit| {
            let filed = &self.filed[shelf(lit.var())];
            accesses += 1 + filed.len() as u64 / 8;
            filed
                .iter()
                .filter(|other| other.signature & absent == 0)
                .find_map(|other| {
                    accesses += 1;
                    self.compare(dense.lits(other.clause))
                })
        });
        for &lit in lits {
            self.in_clause[lit] = false;
        }
        dense.store.accesses += accesses;
        finding
    }

    fn compare(&self, other: &[Lit]) -> Option<Finding> {
        let mut missing = other.iter().filter(|&&lit| !self.in_clause[lit]);
        match missing.next() {
            None => Some(Finding::Subsumed),
            Some(&lit) if self.in_clause[!lit] && missing.next().is_none() => {
                Some(Finding::Needless(!lit))
            }
            Some(_) => None,
        }
    }

    fn file(&mut self, dense: &Dense<'_>, clause: ClauseRef) {
        let lits = dense.lits(clause);
        if let Some(shelf) = shelf_for(lits, dense, &self.fresh) {
            self.filed.push(
                shelf,
                Filed {
                    clause,
                    signature: signature(lits),
                },
            );
        }
    }
}
