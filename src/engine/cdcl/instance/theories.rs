//! XOR and cardinality lines, and a user's propagator. A solver that has any of them can write no proof.

use super::Cdcl;
use crate::cnf::{Line, Lit, Var};
use crate::engine::cdcl::store::{Mapped, Propagator, User};

impl Cdcl {
    /// Adds a line over known variables. One that `is_encoded` follows from the clauses.
    pub(crate) fn add_line(&mut self, line: &Line, is_encoded: bool) {
        let options = self.store.options;
        let is_xor = line.bound.is_none();
        let is_native = if is_xor {
            options.matrix
        } else {
            options.sums && !line.is_short()
        };
        // Building large matrices anew for each of many calls would take quadratic time. The next renumbering will.
        let is_late = is_xor
            && self
                .store
                .theories()
                .is_some_and(|it| it.xors.variables() > options.rebuilt_variables);
        let gets_clauses = !is_native || line.is_short() || is_late;
        if gets_clauses && !is_encoded {
            self.encode(line);
        }
        if !is_native {
            return;
        }
        self.reactivate(&line.lits);
        self.lucky = None;
        if !is_late {
            self.undo_decisions();
        }
        let theories = self.store.with_theories();
        theories.has_news |= !is_late;
        if is_xor {
            theories
                .xors
                .new
                .push((line.clone(), is_encoded || gets_clauses));
        } else {
            theories.sums.new.push(line.clone());
        }
    }

    fn encode(&mut self, line: &Line) {
        let encoding = line.encoding().expect("the encoding is within the limits");
        let mut names = line.lits.clone();
        names.resize_with(encoding.variable_count(), || self.add_variable().positive());
        let name = |lit: Lit| names[lit.var().index()].negated_like(lit);
        for clause in encoding.renamed(0, name).clauses() {
            self.add_lasting(clause);
        }
    }

    /// Attaches the theories if that is due, and encodes what they give up. No variable may wait for its clauses.
    pub(super) fn attach_theories(&mut self) {
        if !self.store.is_refuted()
            && let Some(retired) = self.store.attach_theories()
        {
            for line in &retired {
                self.encode(line);
            }
            self.search.grow_to(self.store.variables(), false);
        }
    }

    /// The user's side of the search, if there are theories.
    pub(crate) fn user(&mut self) -> Option<&mut User> {
        Some(&mut self.store.theories()?.user)
    }

    pub(crate) fn has_propagator(&mut self) -> bool {
        self.user().is_some_and(|user| user.propagator.is_some())
    }

    pub(crate) fn replace_propagator(
        &mut self,
        new: Option<Box<dyn Propagator>>,
    ) -> Option<Box<dyn Propagator>> {
        self.steer();
        self.store.with_theories().user.replace(new)
    }

    /// Shows the propagator an `external` variable, under its `own` name.
    pub(crate) fn observe(&mut self, own: Var, external: Var) {
        if self.user().is_some_and(|user| user.observe(own, external)) {
            self.store.with_theories().has_news = true;
            self.reactivate(&[external.positive()]);
            match self.store.mapping.resolve(external.positive()) {
                Mapped::Internal(lit) if !self.store.trail.is_assigned(lit.var()) => {}
                _ => self.undo_decisions(),
            }
        }
    }

    pub(crate) fn ignore(&mut self, own: Var) {
        self.undo_decisions();
        if let Some(theories) = self.store.theories() {
            theories.user.ignore(own);
            theories.is_renumbered = true;
        }
    }

    /// Whether the latest search has found that its assumptions imply `lit`.
    pub(crate) fn is_implied(&mut self, lit: Lit) -> bool {
        let assumed = self.search.assumptions.lits.len() as u32;
        match self.store.mapping.resolve(lit) {
            Mapped::Internal(lit) => {
                self.is_informed
                    && self.store.trail.is_true(lit)
                    && self.store.trail.level_of(lit) <= assumed
            }
            other => other == Mapped::Fixed(true),
        }
    }
}
