//! The user's advice on where to start and what to branch on. It steers a search, and never limits it.

use crate::cnf::{Lit, Var, VarMap};

/// Invariant: hints name only the task's variables.
#[derive(Default)]
pub(crate) struct Hints {
    /// By variable, up to the last that has one.
    phases: VarMap<Option<bool>>,
    /// The variables to branch on first, the most urgent in front.
    pub(crate) preferred: Vec<Var>,
}

impl Hints {
    /// Of two phases for one variable, the later counts.
    pub(crate) fn new(
        phases: impl Iterator<Item = Lit>,
        preferred: impl Iterator<Item = Var>,
    ) -> Self {
        let mut hints = Self {
            phases: VarMap::default(),
            preferred: preferred.collect(),
        };
        for lit in phases {
            let variables = hints.phases.len().max(lit.var().index() + 1);
            hints.phases.resize(variables, None);
            hints.phases[lit.var()] = Some(lit.is_positive());
        }
        hints
    }

    pub(crate) fn has_phases(&self) -> bool {
        !self.phases.is_empty()
    }

    #[inline]
    pub(crate) fn phase(&self, var: Var) -> Option<bool> {
        *self.phases.get(var.index())?
    }

    /// The literals that the phases make true.
    pub(crate) fn literals(&self) -> impl Iterator<Item = Lit> {
        Var::first(self.phases.len()).filter_map(|var| Some(var.lit(self.phase(var)?)))
    }
}
