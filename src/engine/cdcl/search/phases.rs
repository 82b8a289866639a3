//! Which value a decision gives its variable.
//!
//! The *saved* phase is the value that the variable last had. Stable search prefers the *target*: the longest
//! assignment without a conflict since the last rephasing, which it thus keeps trying to extend. The *best* such
//! assignment is remembered across rephasings, to return to. Another engine may have *suggested* a place to go next.
//! A phase that the caller has *forced* overrides them all.
//!
//! Phase saving is from Pipatsrisawat and Darwiche (SAT 2007), target and best phases from Biere
//! and Fleury (POS 2020).

use crate::cnf::{Lit, Model, Var, VarMap};
use crate::engine::cdcl::store::Renumbering;

#[derive(Clone, Copy, Default)]
struct Phase {
    saved: bool,
    target: Option<bool>,
    best: Option<bool>,
    suggested: Option<bool>,
    forced: Option<bool>,
}

#[derive(Default)]
pub(crate) struct Phases {
    phases: VarMap<Phase>,
    target_length: usize,
    best_length: usize,
}

impl Phases {
    pub(super) fn grow_to(&mut self, variables: usize, initial: bool) {
        self.phases.resize(
            variables,
            Phase {
                saved: initial,
                ..Phase::default()
            },
        );
    }

    pub(super) fn variables(&self) -> usize {
        self.phases.len()
    }

    pub(super) fn renumber(&mut self, renumbering: &Renumbering) {
        let before = self.variables();
        renumbering.apply(&mut self.phases);
        for length in [&mut self.target_length, &mut self.best_length] {
            *length = *length * self.phases.len() / before.max(1);
        }
    }

    #[inline]
    pub(super) fn save(&mut self, lit: Lit) {
        self.phases[lit.var()].saved = lit.is_positive();
    }

    #[inline]
    pub(super) fn choose(&self, var: Var, follow_target: bool) -> Lit {
        let phase = self.phases[var];
        var.lit(
            phase
                .target
                .filter(|_| follow_target)
                .unwrap_or(phase.saved),
        )
    }

    /// Takes note of an assignment that propagation found no conflict in.
    #[inline]
    pub(super) fn note_consistent(&mut self, lits: &[Lit]) {
        if lits.len() > self.target_length {
            self.target_length = lits.len();
            for lit in lits {
                self.phases[lit.var()].target = Some(lit.is_positive());
            }
        }
        if lits.len() > self.best_length {
            self.best_length = lits.len();
            for lit in lits {
                self.phases[lit.var()].best = Some(lit.is_positive());
            }
        }
    }

    pub(super) fn saved(&self) -> Model {
        Model::from_fn(self.variables(), |var| self.phases[var].saved)
    }

    /// The best assignment. The search for a better one starts over.
    pub(super) fn take_best(&mut self) -> Model {
        self.best_length = 0;
        Model::from_fn(self.variables(), |var| self.is_best(var.positive()))
    }

    pub(crate) fn is_best(&self, lit: Lit) -> bool {
        let phase = self.phases[lit.var()];
        phase.best.unwrap_or(phase.saved) == lit.is_positive()
    }

    /// Makes the next decision on the variable follow `lit`.
    pub(crate) fn set(&mut self, lit: Lit) {
        self.save(lit);
        self.phases[lit.var()].target = Some(lit.is_positive());
    }

    /// Makes every decision on the variable follow `lit`.
    pub(crate) fn force(&mut self, lit: Lit) {
        self.phases[lit.var()].forced = Some(lit.is_positive());
    }

    #[inline]
    pub(super) fn forced(&self, var: Var) -> Option<Lit> {
        self.phases[var].forced.map(|value| var.lit(value))
    }

    pub(crate) fn suggest(&mut self, lit: Lit) {
        self.phases[lit.var()].suggested = Some(lit.is_positive());
    }

    /// Makes the suggested phases the target, once.
    pub(super) fn follow_suggestion(&mut self) {
        for phase in self.phases.iter_mut() {
            phase.target = phase.suggested.take().or(phase.target);
        }
    }

    /// Makes `model` the saved phases and the target.
    pub(super) fn reset_to(&mut self, model: &Model) {
        self.target_length = 0;
        for lit in model.literals() {
            self.set(lit);
        }
    }
}
