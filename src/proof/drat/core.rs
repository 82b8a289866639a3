//! Finding clauses of the core by their literals, which only RAT and SR lemmas call for.
//!
//! Each index is built when it is first asked. Invariant: it then has every core clause, and may have some that have
//! left the core, which they do for good.

use rustc_hash::FxHashMap;

use super::clauses::{ClauseRef, Clauses, State, hash};
use crate::cnf::{Lit, LitMap, LitSet};

#[derive(Default)]
pub(super) struct CoreIndex {
    occurrences: Option<LitMap<Vec<ClauseRef>>>,
    /// A shortcut, in which the latest clause with a hash hides the others.
    by_hash: Option<FxHashMap<u32, ClauseRef>>,
    variables: usize,
    /// The literals that were last asked about.
    asked: LitSet,
}

impl CoreIndex {
    pub(super) fn grow(&mut self, variables: usize) {
        self.variables = variables;
        if let Some(occurrences) = &mut self.occurrences {
            occurrences.resize(variables, Vec::new());
        }
    }

    /// Notes a clause that has entered the core.
    pub(super) fn enter(&mut self, clauses: &Clauses, clause: ClauseRef) {
        let literals = clauses.literals(clause);
        if let Some(occurrences) = &mut self.occurrences {
            for &lit in literals {
                occurrences[lit].push(clause);
            }
        }
        if let Some(by_hash) = &mut self.by_hash {
            by_hash.insert(hash(literals), clause);
        }
    }

    /// The core clauses that hold `lit`, oldest first.
    pub(super) fn holding(&mut self, clauses: &Clauses, lit: Lit) -> &[ClauseRef] {
        let occurrences = self.occurrences.get_or_insert_with(|| {
            let mut lists = LitMap::new(self.variables, Vec::new());
            for clause in clauses.core() {
                for &lit in clauses.literals(clause) {
                    lists[lit].push(clause);
                }
            }
            lists
        });
        let list = &mut occurrences[lit];
        list.retain(|&clause| clauses.state(clause) == State::Core);
        list.sort_unstable();
        list
    }

    /// Whether all resolvents of `lemma` on `pivot` with the core are tautologies, as those of a definition are.
    /// Says no until there has been a RAT lemma, so a proof that has none pays nothing.
    pub(super) fn is_blocked(&mut self, clauses: &Clauses, lemma: &[Lit], pivot: Lit) -> bool {
        let Some(occurrences) = &mut self.occurrences else {
            return false;
        };
        let partners = &mut occurrences[!pivot];
        self.asked.assign(lemma);
        let clashes = |&lit: &Lit| lit != !pivot && self.asked.has(!lit);
        (0..partners.len()).rev().all(|place| {
            if clauses.state(partners[place]) == State::Core {
                return clauses.literals(partners[place]).iter().any(clashes);
            }
            partners.swap_remove(place);
            true
        })
    }

    /// Whether a core clause with just these literals is at hand, as it is for the image under a symmetry.
    pub(super) fn has(&mut self, clauses: &Clauses, literals: &[Lit]) -> bool {
        let by_hash = self.by_hash.get_or_insert_with(|| {
            let entry = |clause| (hash(clauses.literals(clause)), clause);
            clauses.core().map(entry).collect()
        });
        by_hash.get(&hash(literals)).is_some_and(|&clause| {
            self.asked.assign(literals);
            clauses.state(clause) == State::Core
                && clauses
                    .literals(clause)
                    .iter()
                    .all(|&lit| self.asked.has(lit))
        })
    }
}
