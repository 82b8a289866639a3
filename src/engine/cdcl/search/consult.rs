//! Acting on what the theories find: conflicts and clauses, which may lie at any level.

use super::Search;
use crate::cnf::{Lit, is_tautology};
use crate::engine::cdcl::store::{Conflict, Finding, Kind, Reason, Store};
use crate::sorting::{distinct, sort_by_rank};

impl Search {
    /// Gives the theories a turn, and tells whether one had anything to say. Unit propagation must be complete.
    #[inline(never)]
    pub(crate) fn consult(&mut self, store: &mut Store) -> bool {
        let start = store.ticks();
        let finding = store.consult();
        let has_news = finding.is_some();
        match finding {
            Some(Finding::Conflict(lit)) => self.resolve(store, lit),
            Some(Finding::Clause(lits, kind)) => self.take_clause(store, lits, kind),
            _ => {}
        }
        self.ticks += store.ticks() - start;
        has_news
    }

    /// Learns from a false literal with a lazy reason. That reason is stored only if it is what would be learned.
    fn resolve(&mut self, store: &mut Store, lit: Lit) {
        let reason = Reason::lazy(lit);
        let conflict = Conflict { lit, reason };
        if let Some(trace) = &mut self.trace {
            trace.propagated(store, Some(conflict));
        }
        if let (level @ 1.., false) = store.conflict_level(conflict) {
            self.backtrack(store, level);
            self.learn(store, conflict);
            self.theory_conflicts += 1;
        } else {
            let mut lits = vec![lit];
            store.for_each_in(reason, |lit| lits.push(lit));
            let glue = lits.len() as u32 - 1;
            self.take_clause(store, lits, Kind::Learned { glue });
        }
    }

    fn take_clause(&mut self, store: &mut Store, lits: Vec<Lit>, kind: Kind) {
        let (trail, mut lits) = (&store.trail, distinct(lits));
        lits.retain(|&lit| !trail.is_fixed(lit) || trail.is_true(lit));
        if is_tautology(&lits) || lits.iter().any(|&lit| trail.is_fixed(lit)) {
            return;
        }
        sort_by_rank(&mut lits, |&lit| !trail.level_of(lit));
        match *lits {
            [lit, second, ..]
                if trail.level_of(lit) == trail.level_of(second)
                    && lits.iter().all(|&lit| trail.is_false(lit)) =>
            {
                self.backtrack(store, store.trail.level_of(lit));
                let reason = store.add_watched(&lits, kind);
                self.learn(store, Conflict { lit, reason });
            }
            _ => self.insert(store, &mut lits, kind),
        }
    }
}
