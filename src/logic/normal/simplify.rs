//! Shortens a set of clauses without changing its models.
//!
//! A clause that holds all literals of another is dropped. One that holds them all but for one of opposite sign loses
//! that literal, since the resolvent of the two is the rest of it. Every step keeps the meaning, so running out of
//! effort only leaves a longer result.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::distribute::{Clause, Distributor};
use crate::cnf::Var;

/// The literals that all simplification of one conversion may compare: about half a second.
const EFFORT: usize = 100_000_000;

impl Distributor {
    /// No clause may name a variable twice.
    pub(super) fn simplify(&mut self, clauses: &mut Vec<Clause>) {
        let mut occurrences: FxHashMap<Var, Vec<usize>> = FxHashMap::default();
        for (index, clause) in clauses.iter().enumerate() {
            for lit in clause {
                occurrences.entry(lit.var()).or_default().push(index);
            }
        }
        let mut kept = vec![true; clauses.len()];
        let mut queue: VecDeque<usize> = (0..clauses.len()).collect();
        while let Some(index) = queue.pop_front().filter(|_| self.compared < EFFORT) {
            if !kept[index] {
                continue;
            }
            let clause = std::mem::take(&mut clauses[index]);
            let Some(candidates) = clause
                .iter()
                .map(|lit| &occurrences[&lit.var()])
                .min_by_key(|list| list.len())
            else {
                *clauses = vec![clause];
                return;
            };
            self.marks.assign(&clause);
            for &other in candidates {
                self.compared += 1 + clauses[other].len();
                let shared = clauses[other]
                    .iter()
                    .filter(|&&lit| self.marks.has(lit))
                    .count();
                if shared == clause.len() {
                    kept[other] = false;
                    clauses[other].clear();
                } else if shared + 1 == clause.len()
                    && let Some(opposite) =
                        clauses[other].iter().position(|&lit| self.marks.has(!lit))
                {
                    clauses[other].remove(opposite);
                    queue.push_back(other);
                }
            }

            self.compared += clause.len();
            clauses[index] = clause;
        }
        let mut kept = kept.into_iter();
        clauses.retain(|_| kept.next() == Some(true));
    }
}
