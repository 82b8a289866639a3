//! The solver that sweeping embeds: the main search's parts in their plainest loop, for thousands of tiny questions.

use crate::cnf::{Formula, Lit, Var};
use crate::engine::cdcl::search::{Analyser, GlueUsage, Vmtf};
use crate::engine::cdcl::store::{Kind, Store};

#[derive(Default)]
pub(super) struct LocalSolver {
    pub(super) store: Store,
    /// Every clause learned, in order.
    pub(super) lemmas: Formula,
    analyser: Analyser,
    queue: Vmtf,
    usage: GlueUsage,
    tick_limit: u64,
}

impl LocalSolver {
    pub(super) fn new(formula: &Formula, tick_limit: u64) -> Self {
        let (mut analyser, mut queue) = (Analyser::default(), Vmtf::default());
        analyser.resize(formula.variable_count());
        queue.grow_to(formula.variable_count(), true);
        Self {
            store: Store::verbatim(formula),
            analyser,
            queue,
            tick_limit,
            ..Self::default()
        }
    }

    /// Whether the assumptions have a model, which is then the trail; `None` if the ticks run out. It decides variables
    /// as `phase` says. If there is no model, propagation over the clauses and the lemmas shows that.
    pub(super) fn solve(
        &mut self,
        assumptions: &[Lit],
        mut phase: impl FnMut(Var) -> bool,
    ) -> Option<bool> {
        self.backtrack(0);
        loop {
            let conflict = self.store.propagate();
            let trail = &mut self.store.trail;
            if let Some(conflict) = conflict.filter(|_| trail.level() > 0) {
                self.analyser
                    .analyse(&mut self.store, conflict, &mut self.usage);
                self.queue.bump(self.analyser.involved());
                self.analyser.finish();
                self.learn();
            } else if self.store.is_refuted() {
                return Some(false);
            } else if self.store.ticks() > self.tick_limit {
                return None;
            } else if let Some(&assumption) = assumptions.get(self.store.trail.level() as usize) {
                if !self.store.trail.assume(assumption) {
                    return Some(false);
                }
            } else if let Some(var) = self.queue.next(&self.store.trail) {
                self.store.trail.decide(var.lit(phase(var)));
            } else {
                return Some(true);
            }
        }
    }

    fn learn(&mut self) {
        self.backtrack(self.analyser.jump_level(&self.store));
        let clause = &self.analyser.clause;
        self.lemmas.add_clause(clause);
        if let [unit] = clause[..] {
            self.store.add_unit(unit);
        } else {
            let reason = self.store.add_watched(clause, Kind::Irredundant);
            self.store.trail.assign(clause[0], reason);
        }
    }

    fn backtrack(&mut self, level: u32) {
        self.store
            .trail
            .backtrack_with(level, |lit| self.queue.unassign(lit.var()));
    }
}
