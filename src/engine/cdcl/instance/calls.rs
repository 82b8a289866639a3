//! For a caller that asks many small questions: nothing here takes time in proportion to the formula.

use rand_xoshiro::rand_core::SeedableRng;

use super::Cdcl;
use crate::cnf::{Formula, Lit, Var};
use crate::engine::cdcl::Options;
use crate::engine::cdcl::search::Halt;
use crate::engine::cdcl::store::{Mapped, Store, Trail};
use crate::engine::{Rng, Stop};

impl Cdcl {
    pub(crate) fn empty(options: Options, seed: u64) -> Self {
        Self::around(
            Store::verbatim(&Formula::new()),
            options,
            Rng::seed_from_u64(seed),
        )
    }

    /// Whether `lit` is true in the model that the last call to [`Cdcl::solve`] found.
    #[inline]
    pub(crate) fn holds(&mut self, lit: Lit) -> bool {
        let (mapping, trail) = (&mut self.store.mapping, &self.store.trail);
        match mapping.resolve(lit) {
            // A variable that is newer than the model is false.
            Mapped::Internal(internal) => {
                trail.is_true(internal.var().positive()) == internal.is_positive()
            }
            Mapped::Fixed(value) => value,
            Mapped::Eliminated(root) => {
                self.simplifier
                    .extension
                    .value(root.var(), mapping, |lit| trail.is_true(lit))
                    == root.is_positive()
            }
        }
    }

    pub(crate) fn propagate_units(&mut self) {
        self.catch_up();
        self.attach_theories();
        while self.return_to_root()
            && !self.has_propagator()
            && self.search.consult(&mut self.store)
        {}
    }

    /// The value that `lit` is known to have in all models.
    pub(crate) fn fixed(&mut self, lit: Lit) -> Option<bool> {
        self.store.representative(lit).err()
    }

    /// What unit propagation adds to the fixed literals under `assumptions`; as an error if there is a conflict.
    /// It is for a solver that never searches, whose internal variables are therefore the external ones.
    pub(crate) fn propagate(&mut self, assumptions: &[Lit]) -> Result<Vec<Lit>, Vec<Lit>> {
        if !self.return_to_root() {
            return Err(Vec::new());
        }
        let store = &mut self.store;
        let fixed = store.trail.len();

        let is_consistent = assumptions
            .iter()
            .all(|&lit| store.trail.assume(lit) && store.propagate().is_none());
        let implied = store.trail.lits()[fixed..].to_vec();
        store.trail.backtrack(0);
        if is_consistent {
            Ok(implied)
        } else {
            Err(implied)
        }
    }

    /// A solver for [`Cdcl::follow`]. No clause of `formula` is empty or names a variable twice.
    pub(crate) fn follower(formula: &Formula, decay: u64) -> Self {
        // Stable mode has the scores, and all that steers the search's own decisions is off.
        let options = Options {
            decay,
            focused: false,
            restart: false,
            rephase: false,
            reorder: false,
            chrono: false,
            selectors: false,
            ..Options::DEFAULT
        };
        let mut solver = Self::around(Store::verbatim(formula), options, Rng::seed_from_u64(0));
        solver.search.grow_to(formula.variable_count(), false);
        solver
    }

    /// Assigns `path` and what follows from it, and tells whether that stands after learning from each conflict. It
    /// makes no decision of its own and simplifies nothing, so the [`Cdcl::trail`] is over the formula's variables.
    pub(crate) fn follow(&mut self, path: &[Lit], stop: &Stop) -> bool {
        self.search.assume(&mut self.store, path).is_none()
            && matches!(
                self.search.run(&mut self.store, 0, u64::MAX, stop),
                Halt::Satisfied | Halt::Ticks
            )
    }

    pub(crate) fn trail(&self) -> &Trail {
        &self.store.trail
    }

    /// The conflicts that `var` has had a part in, each counting the less, the older it is.
    pub(crate) fn activity(&self, var: Var) -> f64 {
        self.search.vsids.score(var) / self.search.vsids.increment
    }

    /// The searches that follow belong to a new question, and pause after this many conflicts in all.
    pub(crate) fn begin_call(&mut self, conflict_limit: Option<u64>) {
        // The caller may have changed its propagator, which then no longer has the reasons for the trail.
        if self.has_propagator() {
            self.undo_decisions();
        }
        self.search.begin_call(&self.store, conflict_limit);
    }

    pub(crate) fn is_at_conflict_limit(&self) -> bool {
        self.search.last_conflict == Some(self.search.conflicts)
    }

    /// Keeps `var` from elimination until it has been melted as often as frozen.
    pub(crate) fn set_frozen(&mut self, var: Var, is_frozen: bool) {
        let count = self.freezes.remove(&var).unwrap_or(0);
        let count = if is_frozen {
            count + 1
        } else {
            count.saturating_sub(1)
        };
        self.freezes.extend((count > 0).then_some((var, count)));
    }

    /// Makes `value` the first that is tried for every variable, and that of an eliminated one which is free.
    pub(crate) fn set_default_phase(&mut self, value: bool) {
        self.set_phases(&[]);
        self.store.options.initial_phase = value;
        self.search.set_initial_phase(value);
        self.simplifier.extension.default_value = value;
    }

    /// Makes every later decision on these variables follow them.
    pub(crate) fn force_phases(&mut self, phases: &[Lit]) {
        self.set_phases(phases);
        // Deciding an added variable would settle the caller's against their phases.
        self.store.options.factor = false;
        self.forced
            .extend(phases.iter().map(|&lit| (lit.var(), lit)));
        for lit in self.store.mapping.internal_literals(phases) {
            self.search.phases.force(lit);
        }
    }

    /// A variable that has replaced an equivalent one takes over its forced phase.
    pub(super) fn after_renumbering(&mut self) {
        self.is_informed = false;
        if !self.store.is_refuted() {
            for lit in self
                .store
                .mapping
                .internal_literals(&Vec::from_iter(self.forced.values().copied()))
            {
                self.search.phases.force(lit);
            }
        }
    }
}
