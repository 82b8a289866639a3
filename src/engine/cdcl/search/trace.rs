//! Telling a [`StepTracer`] what search does. Propagation knows nothing of it: its steps are read off the trail afterwards.

use super::super::store::{Conflict, Reason, Store};
use crate::cnf::Lit;
use crate::engine::{Move, StepTracer};

pub(crate) struct Trace {
    tracer: StepTracer,
    /// The length of the trail that has been told.
    pub(super) told: usize,
}

impl Trace {
    pub(crate) fn new(tracer: StepTracer) -> Self {
        Self { tracer, told: 0 }
    }

    /// Tells the new literals of the trail, and the conflict that they have led to.
    #[cold]
    pub(super) fn propagated(&mut self, store: &Store, conflict: Option<Conflict>) {
        let external_clause = |lit, reason| {
            let mut clause = vec![store.mapping.external(lit)];
            store.for_each_in(reason, |other| {
                clause.extend((other != lit).then(|| store.mapping.external(other)))
            });
            clause.sort_unstable();
            clause
        };
        for &lit in store.trail.lits().iter().skip(self.told) {
            let (data, external) = (store.trail.data(lit.var()), store.mapping.external(lit));
            match (data.level as usize, data.reason) {
                (0, _) => self.tracer.tell(Move::Fixed(external), 0),
                (level, Reason::NONE) => self.tracer.tell(Move::Branch(external), level - 1),
                (level, reason) => self
                    .tracer
                    .tell(Move::Unit(external, &external_clause(lit, reason)), level),
            }
        }
        self.told = store.trail.len();
        if let Some(Conflict { lit, reason }) = conflict {
            self.tell(store, Move::Conflict(&external_clause(lit, reason)));
        }
    }

    #[cold]
    pub(super) fn learned(&self, store: &Store, clause: &[Lit]) {
        let clause = Vec::from_iter(clause.iter().map(|&lit| store.mapping.external(lit)));
        self.tell(store, Move::Learn(&clause));
    }

    /// Call it before the trail is cut back to `level`.
    #[cold]
    pub(super) fn jumping(&mut self, store: &Store, level: u32) {
        if level < store.trail.level() {
            self.told = self.told.min(store.trail.up_to(level).len());
            self.tell(store, Move::Jump(level));
        }
    }

    fn tell(&self, store: &Store, step: Move<'_>) {
        self.tracer.tell(step, store.trail.level() as usize);
    }
}
