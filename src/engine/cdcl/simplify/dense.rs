//! The store in dense mode, as Kissat calls it: unwatched, with a list of the irredundant clauses of each literal.
//!
//! Learned clauses sit this out, and are brought up to date at the end. Invariants: `counts` are exact, while lists
//! may still hold garbage; after [`Dense::propagate`], irredundant clauses hold only active variables.

use crate::cnf::{Equivalences, Formula, Lit, LitMap, Var, is_tautology};
use crate::engine::cdcl::search::Search;
use crate::engine::cdcl::store::{ClauseRef, Kind, Lists, Store, Trail};
use crate::sorting::{distinct, sort_by_rank};

pub(super) struct Dense<'s> {
    pub(super) store: &'s mut Store,
    occurrences: Lists<ClauseRef>,
    counts: LitMap<u32>,
    equivalences: Equivalences,
    /// The units before this trail position have been applied.
    propagated: usize,
    /// The size of the clauses and lists when they last held no garbage.
    tidy_bytes: usize,
    scratch: Vec<Lit>,
    taken: Vec<ClauseRef>,
    /// Long clauses that merging has taken out, since rewriting one for each of its literals would take quadratic time.
    set_aside: Formula,
}

impl<'s> Dense<'s> {
    pub(super) fn new(store: &'s mut Store) -> Self {
        store.unwatch_all();
        let lits = store
            .arena
            .irredundant()
            .flat_map(|clause| store.arena.lits(clause));
        let mut dense = Self {
            occurrences: Lists::default(),
            counts: LitMap::counting(store.variables(), lits.copied()),
            equivalences: Equivalences::new(store.variables()),
            propagated: store.trail.len(),
            tidy_bytes: 0,
            scratch: Vec::new(),
            taken: Vec::new(),
            set_aside: Formula::new(),
            store,
        };
        dense.list_occurrences();
        dense
    }

    fn list_occurrences(&mut self) {
        let arena = &self.store.arena;
        let mut capacities = self.counts.clone();
        for count in capacities.iter_mut() {
            *count += count.div_ceil(4);
        }
        self.occurrences.lay_out(&capacities);
        for clause in arena.irredundant() {
            for &lit in arena.lits(clause) {
                self.occurrences.push(lit, clause);
            }
        }
        self.store.accesses += arena.words() as u64 / 2;
        self.tidy_bytes = self.bytes();
    }

    fn bytes(&self) -> usize {
        size_of::<Lit>() * self.store.arena.words() + self.occurrences.bytes()
    }

    /// Frees the garbage if the clauses and lists have grown by a third. Every clause reference becomes invalid.
    pub(super) fn limit_memory(&mut self) {
        if self.bytes() > self.tidy_bytes + self.tidy_bytes / 3 {
            self.store.arena.compact();
            self.list_occurrences();
        }
    }

    /// Frees the garbage, and returns its memory to the system. Every clause reference becomes invalid.
    pub(super) fn give_back_memory(&mut self) {
        self.occurrences = Lists::default();
        self.store.arena.compact();
        self.store.arena.shrink_to_fit();
        self.list_occurrences();
    }

    /// Watches the store again, with its variables renumbered, unless it is refuted, and tells `search`.
    pub(super) fn finish(mut self, search: &mut Search) {
        self.propagate();
        self.occurrences = Lists::default();
        let mut offset = 0;
        while let Some(clause) = self.store.arena.next_clause(&mut offset) {
            let is_stale = |lit: &Lit| !self.store.mapping.is_bound(lit.var());
            if self.store.arena.header(clause).is_learned()
                && self.lits(clause).iter().any(is_stale)
            {
                if self.substitute_in(clause)
                    && self
                        .scratch
                        .iter()
                        .all(|lit| self.store.mapping.is_bound(lit.var()))
                {
                    self.store.rewrite(clause, &self.scratch);
                } else {
                    self.store.discard(clause);
                }
            }
        }
        if let Some(renumbering) = self.store.collect_and_renumber() {
            search.renumber(&renumbering);
        }
    }

    pub(super) fn variables(&self) -> usize {
        self.store.variables()
    }

    pub(super) fn add_variable(&mut self) -> Var {
        let var = Var::new(self.variables());
        self.store.add_variables(1);
        self.occurrences.resize(self.variables());
        self.counts.resize(self.variables(), 0);
        self.equivalences.push(var);
        var
    }

    /// Whether the variable is neither fixed, nor replaced, nor eliminated.
    pub(super) fn is_active(&self, var: Var) -> bool {
        !self.store.trail.is_assigned(var) && self.store.mapping.is_bound(var)
    }

    #[inline]
    pub(super) fn count(&self, lit: Lit) -> usize {
        self.counts[lit] as usize
    }

    /// The clauses of both literals of `var`.
    #[inline]
    pub(super) fn count_both(&self, var: Var) -> usize {
        self.count(var.positive()) + self.count(var.negative())
    }

    #[inline]
    pub(super) fn lits(&self, clause: ClauseRef) -> &[Lit] {
        self.store.arena.lits(clause)
    }

    #[inline]
    pub(super) fn lits_without(
        &self,
        clause: ClauseRef,
        left_out: Lit,
    ) -> impl Iterator<Item = Lit> {
        self.lits(clause)
            .iter()
            .copied()
            .filter(move |&lit| lit != left_out)
    }

    #[inline]
    pub(super) fn is_garbage(&self, clause: ClauseRef) -> bool {
        self.store.arena.header(clause).is_garbage()
    }

    /// Drops the garbage from the list of `lit`, and charges for a walk over it.
    #[inline]
    pub(super) fn purge(&mut self, lit: Lit) {
        self.store.accesses += 1 + self.occurrences[lit].len() as u64;
        // That walk branches on each clause, which would keep their loads from overlapping.
        for &clause in &self.occurrences[lit] {
            self.store.arena.prefetch(clause);
        }
        if self.occurrences[lit].len() > self.count(lit) {
            self.occurrences
                .retain(lit, |clause| !self.store.arena.header(clause).is_garbage());
        }
    }

    /// The irredundant clauses that hold `lit`, whose list must have been purged.
    #[inline]
    pub(super) fn clauses_of(&self, lit: Lit) -> &[ClauseRef] {
        debug_assert_eq!(self.occurrences[lit].len(), self.count(lit));
        &self.occurrences[lit]
    }

    /// A copy of the list of `lit`, for a caller that changes clauses as it goes.
    pub(super) fn copy_clauses_of(&mut self, lit: Lit, copy: &mut Vec<ClauseRef>) {
        self.purge(lit);
        self.clauses_of(lit).clone_into(copy);
    }

    /// Adds an implied clause of distinct variables.
    pub(super) fn add(&mut self, lits: &[Lit]) {
        match lits.len() {
            ..2 => self.store.add_at_root(lits, Kind::Irredundant),
            _ => _ = self.add_clause(lits),
        }
    }

    fn add_clause(&mut self, lits: &[Lit]) -> ClauseRef {
        let clause = self.store.add_unwatched(lits, Kind::Irredundant);
        self.store.accesses += lits.len() as u64;
        for &lit in lits {
            // Garbage makes room more cheaply than moving the list, once there is enough of it.
            if self.occurrences.is_full(lit)
                && 4 * self.count(lit) < 3 * self.occurrences[lit].len()
            {
                self.purge(lit);
            }
            self.occurrences.push(lit, clause);
            self.counts[lit] += 1;
        }
        clause
    }

    pub(super) fn remove(&mut self, clause: ClauseRef) {
        self.store.accesses += self.lits(clause).len() as u64;
        for &lit in self.store.arena.lits(clause) {
            self.counts[lit] -= 1;
        }
        self.store.discard(clause);
    }

    /// Takes `removed` out of a clause, the rest of which must be implied. Returns where the clause is now.
    pub(super) fn strengthen(&mut self, clause: ClauseRef, removed: Lit) -> ClauseRef {
        if self.occurrences[removed].len() > self.store.options.long_list
            && self.lits(clause).len() > 2
        {
            let rest = Vec::from_iter(self.lits_without(clause, removed));
            let copy = self.add_clause(&rest);
            self.remove(clause);
            return copy;
        }
        self.store.accesses += self.occurrences[removed].len() as u64 / 32;
        self.occurrences.retain(removed, |other| other != clause);
        self.drop_literals(clause, |_, lit| lit == removed);
        clause
    }

    /// Shortens a clause by the literals that `is_dropped`, in whose lists it must no longer be.
    fn drop_literals(&mut self, clause: ClauseRef, is_dropped: impl Fn(&Trail, Lit) -> bool) {
        self.scratch.clear();
        let (trail, lits) = (&self.store.trail, self.store.arena.lits(clause));
        self.scratch
            .extend(lits.iter().filter(|&&lit| !is_dropped(trail, lit)));
        if self.scratch.len() < 2 {
            self.store.add_at_root(&self.scratch, Kind::Irredundant);
            return self.remove(clause);
        }
        for &lit in lits.iter().filter(|&&lit| is_dropped(trail, lit)) {
            self.counts[lit] -= 1;
        }
        self.store.accesses += 1 + lits.len() as u64 / 8;
        self.store.rewrite(clause, &self.scratch);
    }

    /// Applies the new units to the irredundant clauses. Returns false if the store is refuted.
    #[inline]
    pub(super) fn propagate(&mut self) -> bool {
        if self.propagated < self.store.trail.len() {
            self.apply_units();
        }
        !self.store.is_refuted()
    }

    fn apply_units(&mut self) {
        while self.propagated < self.store.trail.len() && !self.store.is_refuted() {
            // A long clause waits, to lose all its false literals at once.
            let (mut long, mut clauses) = (Vec::new(), Vec::new());
            while let Some(&unit) = self.store.trail.lits().get(self.propagated) {
                self.propagated += 1;
                self.take_clauses_of(unit, &mut clauses);
                for &clause in &clauses {
                    self.remove(clause);
                }
                self.take_clauses_of(!unit, &mut clauses);
                for &clause in &clauses {
                    if self.lits(clause).len() > self.store.options.long_clause {
                        long.push(clause);
                    } else {
                        self.drop_literals(clause, |_, lit| lit == !unit);
                    }
                }
            }
            sort_by_rank(&mut long, |clause| clause.0);
            long.dedup();
            long.retain(|&clause| !self.is_garbage(clause));
            let applied = self.propagated as u32;
            let is_applied = |trail: &Trail, lit: Lit| {
                trail.is_false(lit) && trail.data(lit.var()).position < applied
            };
            for clause in long {
                self.drop_literals(clause, is_applied);
            }
        }
    }

    /// Empties the list of a literal that is about to leave all its clauses.
    fn take_clauses_of(&mut self, lit: Lit, clauses: &mut Vec<ClauseRef>) {
        self.copy_clauses_of(lit, clauses);
        self.occurrences.truncate(lit, 0);
    }

    /// The literal that stands for all those found equivalent to `lit`.
    #[inline]
    pub(super) fn representative(&mut self, lit: Lit) -> Lit {
        self.equivalences.find(lit)
    }

    /// Puts the clause's representatives into `scratch`. Returns false if they make a tautology.
    fn substitute_in(&mut self, clause: ClauseRef) -> bool {
        self.scratch.clear();
        let lits = self.store.arena.lits(clause).iter();
        self.scratch
            .extend(lits.map(|&lit| self.equivalences.find(lit)));
        self.scratch.sort_unstable();
        self.scratch.dedup();
        self.scratch.windows(2).all(|pair| pair[0] != !pair[1])
    }

    /// Acts on the equivalence of two literals, each of which must imply the other by unit propagation.
    /// Returns the variable that was replaced, if it came to that. Then every clause reference is invalid.
    /// The proof keeps the equivalence for good. A pass that merges must end with [`Dense::restore_long_clauses`].
    pub(super) fn merge(&mut self, a: Lit, b: Lit) -> Option<Var> {
        let (a, b) = (self.representative(a), self.representative(b));
        if a == b || !self.propagate() {
            return None;
        }
        let known = [a, !a].into_iter().find(|&lit| {
            self.store.trail.is_true(lit) || self.store.trail.is_true(b.negated_if(lit != a))
        });
        if let Some(true_lit) = known.or((a == !b).then_some(a)) {
            self.store.add_unit(true_lit);
            self.store.add_unit(b.negated_if(true_lit != a));
            self.propagate();
            return None;
        }

        let (replaced, kept) = if self.count_both(a.var()) < self.count_both(b.var()) {
            (a, b)
        } else {
            (b, a)
        };
        for implication in [[!replaced, kept], [replaced, !kept]] {
            self.store.log(&implication);
            self.store.export(&implication, 1);
        }
        self.equivalences.replace(replaced, kept);
        self.store.mapping.bind_to_equivalent(replaced, kept);
        let mut clauses = std::mem::take(&mut self.taken);
        for lit in [replaced, !replaced] {
            self.take_clauses_of(lit, &mut clauses);
            for &clause in &clauses {
                if self.lits(clause).len() > self.store.options.long_clause {
                    let lits = self.lits(clause).to_vec();
                    self.store.log(&lits);
                    self.set_aside.add_clause(&lits);
                } else if self.substitute_in(clause) {
                    let lits = std::mem::take(&mut self.scratch);
                    self.add(&lits);
                    self.scratch = lits;
                }
                self.remove(clause);
            }
        }
        self.taken = clauses;
        self.propagate();
        self.limit_memory();
        Some(replaced.var())
    }

    /// Puts back what merging has set aside, under the units and equivalences that have been found since.
    pub(super) fn restore_long_clauses(&mut self) {
        for clause in std::mem::take(&mut self.set_aside).clauses() {
            let lits = distinct(clause.iter().map(|&lit| self.representative(lit)));
            let mut open = Vec::new();
            if self.store.trail.simplify(&lits, &mut open)
                && !is_tautology(&open)
                && !self.store.is_refuted()
            {
                self.add(&open);
            }
            self.store.unlog(clause);
        }
        self.propagate();
    }
}
