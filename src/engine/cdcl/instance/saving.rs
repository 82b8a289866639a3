//! Handing a solver's state on: as a snapshot to other workers, and as a checkpoint to a later run.

use super::Cdcl;
use crate::cnf::{Lit, Var};
use crate::engine::cdcl::extension::ExtensionStack;
use crate::engine::cdcl::options::Options;
use crate::engine::cdcl::store::{ExportLimits, Image, Kind, Representative, Store, Tracer};
use crate::engine::{Rng, SavedSearch};
use crate::proof::ProofWriter;

/// A simplified formula, with the way back to the input.
pub(crate) struct Snapshot {
    image: Image,
    extension: ExtensionStack,
}

impl Cdcl {
    /// A solver that starts where another stood. It gets that one's copies of the clauses in the proof.
    pub(crate) fn from_snapshot(
        snapshot: &Snapshot,
        options: Options,
        rng: Rng,
        tracer: Tracer,
    ) -> Self {
        let mut solver = Self::around(Store::from_image(&snapshot.image, tracer), options, rng);
        solver.simplifier.take_over(snapshot.extension.clone());
        solver
    }

    /// The irredundant clauses as they are now, for so many `clones`; `None` if they are refuted.
    pub(crate) fn snapshot(&mut self, clones: usize) -> Option<Snapshot> {
        self.restore();
        self.return_to_root().then(|| Snapshot {
            image: self.store.image(clones),
            extension: self.simplifier.extension.clone(),
        })
    }

    /// All that is worth keeping for a later run; `None` if the clauses are refuted.
    pub(crate) fn save(&mut self) -> Option<SavedSearch> {
        self.restore();
        self.search.grow_to(self.store.variables(), true);
        if !self.return_to_root() {
            return None;
        }
        let mut saved = SavedSearch {
            clauses: self.store.to_external_formula(),
            orders: self.search.orders(),
            clocks: self
                .clocks()
                .map(|(name, count)| (name.to_owned(), *count))
                .collect(),
            is_stable: self.search.is_stable(),
            ..SavedSearch::default()
        };
        for own in Var::first(self.store.mapping.external_variables()).map(Var::positive) {
            match self.store.representative(own) {
                Representative::Literal(other) if other == own => {}
                Representative::Literal(other) => saved.equivalences.push([own, other]),
                Representative::Value(value) => saved.clauses.add_clause(&[own.negated_if(!value)]),
            }
        }
        let (Store { arena, mapping, .. }, lits) = (&self.store, &mut self.scratch);
        for lit in saved.orders.iter_mut().flatten() {
            *lit = mapping.external(*lit);
        }
        for clause in self.simplifier.extension.clauses() {
            lits.clear();
            lits.extend(clause);
            saved.eliminated.add_clause(lits);
        }
        for clause in arena
            .clauses()
            .filter(|&clause| arena.header(clause).is_learned())
        {
            lits.clear();
            lits.extend(arena.lits(clause).iter().map(|&lit| mapping.external(lit)));
            saved.learned.add_clause(lits);
            saved.glues.push(arena.header(clause).glue());
        }
        Some(saved)
    }

    /// A solver that goes on from an earlier run. It cannot write a proof.
    pub(crate) fn resume(
        saved: &SavedSearch,
        options: Options,
        rng: Rng,
        export: Option<ExportLimits>,
    ) -> Self {
        let mut solver = Self::new(&saved.clauses, options, rng, ProofWriter::default(), export);
        for &[replaced, kept] in &saved.equivalences {
            solver.store.mapping.identify(replaced, kept);
        }
        for clause in saved.eliminated.clauses() {
            solver.simplifier.extension.push(clause.iter().copied());
        }
        for (clause, &glue) in saved.learned.clauses().zip(&saved.glues) {
            solver.add_if_open(clause, Some(Kind::Learned { glue }));
        }
        for (name, count) in solver.clocks() {
            *count = saved.clocks.get(name).copied().unwrap_or(*count);
        }
        solver.start_from(saved.orders.each_ref().map(Vec::<Lit>::as_slice));
        solver.search.resume_mode(saved.is_stable);
        solver
    }

    fn clocks(&mut self) -> impl Iterator<Item = (&'static str, &mut u64)> {
        self.search.clocks().chain(self.simplifier.clocks())
    }
}
