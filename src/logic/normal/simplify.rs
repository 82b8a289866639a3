//! Shortens a set of clauses without changing its models.
//!
//! A clause that holds all literals of another is dropped. One that holds them all but for one of opposite sign loses
//! that literal, since the resolvent of the two is the rest of it. Every step keeps the meaning, so running out of
//! effort only leaves a longer result.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::cnf::{Lit, LitMap, Var};

pub(crate) type Clause = Vec<Lit>;

/// The literals that all simplification of one conversion may compare: about half a second.
const EFFORT: usize = 100_000_000;

pub(super) struct Simplifier {
    effort: usize,
}

impl Simplifier {
    pub(super) fn new() -> Self {
        Self { effort: EFFORT }
    }

    /// No clause may name a variable twice. `marks` is all false before and after.
    pub(super) fn simplify(&mut self, clauses: &mut Vec<Clause>, marks: &mut LitMap<bool>) {
        let mut occurrences: FxHashMap<Var, Vec<usize>> = FxHashMap::default();
        for (index, clause) in clauses.iter().enumerate() {
            for lit in clause.iter() {
                occurrences.entry(lit.var()).or_default().push(index);
            }
        }
        let mut kept = vec![true; clauses.len()];
        let mut queue: VecDeque<usize> = (0..clauses.len()).collect();
        while let Some(index) = queue.pop_front().filter(|_| self.effort > 0) {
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
            for &lit in clause.iter() {
                marks[lit] = true;
            }
            for &other in candidates {
                self.effort = self.effort.saturating_sub(1 + clauses[other].len());
                match overlap(&clauses[other], clause.len(), marks) {
                    Overlap::Whole => {
                        kept[other] = false;
                        clauses[other] = Clause::new();
                    }
                    Overlap::ButFor(opposite) => {
                        clauses[other].retain(|&lit| lit != opposite);
                        queue.push_back(other);
                    }
                    Overlap::Partial => {}
                }
            }
            for &lit in clause.iter() {
                marks[lit] = false;
            }
            self.effort = self.effort.saturating_sub(clause.len());
            clauses[index] = clause;
        }
        let mut kept = kept.into_iter();
        clauses.retain(|_| kept.next() == Some(true));
    }
}

/// How much of the marked clause another one holds.
enum Overlap {
    Whole,
    /// All of it, except that this literal has the opposite sign.
    ButFor(Lit),
    Partial,
}

fn overlap(other: &[Lit], marked: usize, marks: &LitMap<bool>) -> Overlap {
    if other.len() < marked {
        return Overlap::Partial;
    }
    match marked - other.iter().filter(|&&lit| marks[lit]).count() {
        0 => Overlap::Whole,
        1 => other
            .iter()
            .find(|&&lit| marks[!lit])
            .map_or(Overlap::Partial, |&lit| Overlap::ButFor(lit)),
        _ => Overlap::Partial,
    }
}
