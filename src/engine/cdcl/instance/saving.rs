//! Handing a solver's state on: as a snapshot to other workers, and as a checkpoint to a later run.

use rand_xoshiro::rand_core::SeedableRng;

use super::Cdcl;
use crate::cnf::Var;
use crate::engine::cdcl::extension::ExtensionStack;
use crate::engine::cdcl::options::Options;
use crate::engine::cdcl::store::{Image, Kind, Store, Tracer};
use crate::engine::{Rng, SavedSearch};

/// A simplified formula, with the way back to the input.
pub(crate) struct Snapshot {
    pub(crate) image: Image,
    extension: ExtensionStack,
}

impl Cdcl {
    /// Leaves the formula as it is from now on, for another solver to simplify.
    pub(crate) fn only_search(&mut self) {
        self.simplifier.is_searcher = true;
    }

    /// The rounds of simplification so far, and a measure of what is left.
    pub(crate) fn progress(&self) -> (u64, usize) {
        (self.simplifier.rounds, self.store.irredundant_literals + 1)
    }

    /// The irredundant clauses as they are now; `None` if they are refuted.
    pub(crate) fn snapshot(&mut self) -> Option<Snapshot> {
        self.catch_up();
        self.return_to_root().then(|| Snapshot {
            image: self.store.image(),
            extension: self.simplifier.extension.clone(),
        })
    }

    pub(crate) fn from_snapshot(
        snapshot: &Snapshot,
        options: Options,
        rng: Rng,
        tracer: Tracer,
    ) -> Self {
        let mut solver = Self::around(Store::from_image(&snapshot.image, tracer), options, rng);
        solver.simplifier.extension = snapshot.extension.clone();
        solver
    }

    /// Makes a solver that only searches go on with the formula of `snapshot`, and with what still fits of its experience.
    pub(crate) fn move_to(&mut self, snapshot: &Snapshot, rng: &mut Rng) {
        let Some(mut saved) = self.experience() else {
            return;
        };
        for &unit in self.store.trail.lits() {
            saved
                .learned
                .add_clause(&[self.store.mapping.external(unit)]);
            saved.glues.push(0);
        }
        let (options, tracer) = (self.store.options, std::mem::take(&mut self.store.tracer));
        let (accesses, propagations) = (self.store.accesses, self.store.propagations);
        // The old clauses go first, so that the two sets are never held together.
        self.store = Store::default();
        let mut next = Self::from_snapshot(snapshot, options, Rng::from_rng(rng), tracer);
        next.store.accesses += accesses;
        next.store.propagations = propagations;
        next.search.decisions = self.search.decisions;
        next.granted = self.granted;
        next.imported = self.imported;
        *self = next;
        self.only_search();
        self.take_experience(&saved);
        if !self.store.is_refuted() {
            self.store.tracer.retire(&saved.learned);
        }
    }

    /// The learned clauses, the orders and the clocks; `None` if the clauses are refuted.
    fn experience(&mut self) -> Option<SavedSearch> {
        self.catch_up();
        if !self.return_to_root() {
            return None;
        }
        let mut saved = SavedSearch {
            orders: self.search.orders(),
            clocks: self
                .clocks()
                .map(|(name, count)| (name.to_owned(), *count))
                .collect(),
            is_stable: self.search.is_stable(),
            ..SavedSearch::default()
        };
        let Store { arena, mapping, .. } = &self.store;
        for lit in saved.orders.iter_mut().flatten() {
            *lit = mapping.external(*lit);
        }
        for clause in arena.clauses() {
            if arena.header(clause).is_learned() {
                saved.learned.add_clause(arena.lits(clause));
                saved.glues.push(arena.header(clause).glue());
            }
        }

        saved
            .learned
            .rename(self.variables(), |lit| mapping.external(lit));
        Some(saved)
    }

    fn take_experience(&mut self, saved: &SavedSearch) {
        for (clause, &glue) in saved.learned.clauses().zip(&saved.glues) {
            self.add_if_open(clause, Some(Kind::Learned { glue }));
        }
        for (name, count) in self.clocks() {
            *count = saved.clocks.get(name).copied().unwrap_or(*count);
        }
        self.start_from([&saved.orders[0], &saved.orders[1]]);
        self.search.resume_mode(saved.is_stable);
    }

    /// All that is worth keeping for a later run; `None` if the clauses are refuted.
    pub(crate) fn save(&mut self) -> Option<SavedSearch> {
        let mut saved = self.experience()?;
        saved.clauses = self.store.to_external_formula();
        for own in Var::first(self.variables()).map(Var::positive) {
            match self.store.representative(own) {
                Ok(other) if other == own => {}
                Ok(other) => saved.equivalences.push([own, other]),
                Err(value) => saved.clauses.add_clause(&[own.negated_if(!value)]),
            }
        }
        for clause in self.simplifier.extension.clauses() {
            saved.eliminated.add_clause(&Vec::from_iter(clause));
        }
        Some(saved)
    }

    /// A solver that goes on from an earlier run. It cannot write a proof.
    pub(crate) fn resume(saved: &SavedSearch, options: Options, rng: Rng, tracer: Tracer) -> Self {
        let mut solver = Self::around(Store::load(&saved.clauses, tracer), options, rng);
        for &[replaced, kept] in &saved.equivalences {
            solver.store.mapping.identify(replaced, kept);
        }
        for clause in saved.eliminated.clauses() {
            solver.simplifier.extension.push(clause.iter().copied());
        }
        solver.take_experience(saved);
        solver
    }

    fn clocks(&mut self) -> impl Iterator<Item = (&'static str, &mut u64)> {
        self.search.clocks().chain(self.simplifier.clocks())
    }
}
