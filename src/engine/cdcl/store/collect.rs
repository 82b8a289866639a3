//! Garbage collection at level 0: dropping garbage and fixed literals, renumbering, and laying out
//! the watches. It costs time in proportion to the formula, so callers wait until search has done a
//! multiple of that: see [`Store::collection_ticks`].

use super::{Kind, Reason, Renumbering, Store, Trail, Watches};
use crate::cnf::{Formula, Lit, LitMap};

impl Store {
    /// Frees garbage and what the units have satisfied or falsified. Every clause reference becomes invalid.
    /// Propagation must be complete.
    pub(crate) fn collect(&mut self) {
        let pairs = self.open_binaries();
        self.remove_fixed();
        self.watch_all(pairs);
    }

    /// As [`Store::collect`], and meanwhile lends `work` the open irredundant clauses. The watches are gone for that
    /// time, so that the index which `work` builds does not add to the peak of memory.
    pub(crate) fn collect_after<T>(&mut self, work: impl FnOnce(&Formula) -> T) -> T {
        let pairs = self.open_binaries();
        self.watches = Watches::default();
        let mut formula = self.to_formula();
        formula.add_clauses(&pairs);
        let result = work(&formula);
        drop(formula);
        self.remove_fixed();
        self.watch_all(pairs);
        result
    }

    /// About what [`Store::collect`] costs.
    pub(crate) fn collection_ticks(&self) -> u64 {
        Self::TICKS_PER_ACCESS * (self.irredundant_literals + self.variables()) as u64
    }

    /// Goes from the watched state, with propagation complete, to the unwatched one. The watch lists
    /// are gone until [`Store::collect_and_renumber`] lays them out again.
    pub(crate) fn unwatch_all(&mut self) {
        let pairs = self.open_binaries();
        self.watches = Watches::default();
        self.remove_fixed();
        self.arena.compact();
        for pair in pairs {
            self.arena.push(&pair, Kind::Irredundant);
        }
    }

    /// As [`Store::collect`] from the unwatched state, and drops the variables that are fixed or no
    /// longer bound. No clause may hold one of the latter.
    pub(crate) fn collect_and_renumber(&mut self) -> Option<Renumbering> {
        self.remove_fixed();
        if self.refuted {
            self.grow_tables();
            return None;
        }
        let renumbering = self.renumber(&mut []);
        self.watch_all(Vec::new());
        Some(renumbering)
    }

    /// Renumbers the unwatched store and `pairs`. Units that clauses may still hold stay on the trail.
    pub(super) fn renumber(&mut self, pairs: &mut [[Lit; 2]]) -> Renumbering {
        let (cleaned, late) = self.trail.lits().split_at(self.cleaned_units);
        let renumbering = self.mapping.compact(cleaned);
        let mut late = late.to_vec();
        let renamed = |lit: Lit| {
            let var = renumbering.renamed(lit.var());
            var.expect("clauses hold live variables").with_sign_of(lit)
        };
        self.arena.rename(renamed);
        for lit in pairs.as_flattened_mut().iter_mut().chain(&mut late) {
            *lit = renamed(*lit);
        }
        if !self.pending.is_empty() {
            renumbering.apply(&mut self.pending);
        }
        self.trail = Trail::default();
        if let Some(theories) = self.theories() {
            theories.is_renumbered = true;
        }
        self.logged_units = late.len();
        self.cleaned_units = 0;
        self.grow_tables();
        for unit in late {
            self.trail.assign(unit, Reason::NONE);
        }
        renumbering
    }

    /// The binary clauses in the watch lists, but for the satisfied ones, which are deleted.
    fn open_binaries(&mut self) -> Vec<[Lit; 2]> {
        debug_assert_eq!(self.trail.level(), 0);
        let mut pairs: Vec<_> = self.watches.binaries().collect();
        if self.cleaned_units < self.trail.len() && !self.refuted {
            pairs.retain(|pair| {
                let is_satisfied = self.trail.satisfies(pair);
                if is_satisfied {
                    self.tracer.delete(&self.mapping, pair, false);
                    for lit in pair {
                        self.pending[lit.var()].elimination = true;
                    }
                }
                !is_satisfied
            });
        }
        pairs
    }

    /// Deletes satisfied clauses and false literals from the arena. That may yield further units.
    fn remove_fixed(&mut self) {
        let units = self.trail.len();
        if std::mem::replace(&mut self.cleaned_units, units) == units {
            return;
        }
        let (mut offset, mut open) = (0, Vec::new());
        while !self.refuted
            && let Some(clause) = self.arena.next_clause(&mut offset)
        {
            let lits = self.arena.lits(clause);
            if !lits.iter().any(|lit| self.trail.is_assigned(lit.var())) {
                continue;
            }
            if self.trail.simplify(lits, &mut open) {
                self.rewrite(clause, &open);
            } else {
                self.discard(clause);
            }
        }
    }

    /// Lays out the watch lists for `pairs` and the arena, in order of their literals and with binary
    /// clauses first. Those leave the arena.
    pub(super) fn watch_all(&mut self, mut pairs: Vec<[Lit; 2]>) {
        let mut capacities = LitMap::new(self.variables(), 0u32);
        (self.irredundant_clauses, self.irredundant_literals) = (0, 0);
        let mut offset = 0;
        while let Some(clause) = self.arena.next_clause(&mut offset) {
            let lits = self.arena.lits(clause);
            if let [first, second] = *lits {
                pairs.push([first, second]);
                self.arena.header_mut(clause).make_garbage();
                continue;
            }
            for &lit in &lits[..2] {
                capacities[lit] += 1;
            }
            if !self.arena.header(clause).is_learned() {
                self.irredundant_clauses += 1;
                self.irredundant_literals += lits.len();
            }
        }
        for &lit in pairs.as_flattened() {
            capacities[lit] += 1;
        }
        self.irredundant_clauses += pairs.len();
        self.irredundant_literals += 2 * pairs.len();
        self.arena.compact();
        self.arena.release_spare_memory();

        // A quarter more room than needed: watches move between lists, and a full list is moved away from its neighbours.
        for capacity in capacities.iter_mut() {
            *capacity += *capacity / 4 + 1;
        }
        self.watches.lay_out(&capacities, &self.arena);
        drop(capacities);
        for [first, second] in pairs {
            self.watches.add_binary(first, second);
        }
        let mut offset = 0;
        while let Some(clause) = self.arena.next_clause(&mut offset) {
            self.watch(clause);
        }

        self.trail.propagated = self.cleaned_units;
        self.accesses +=
            (self.arena.words() / 4 + self.irredundant_clauses + self.variables()) as u64;
    }
}
