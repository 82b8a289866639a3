//! Shortens a set of clauses without changing its models.
//!
//! A clause that holds all literals of another is dropped. One that holds them all but for one of opposite sign loses
//! that literal, since the resolvent of the two is the rest of it. Every step keeps the meaning, so running out of
//! effort only leaves a longer result.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::cnf::{Lit, LitSet, Var};

pub(crate) type Clause = Vec<Lit>;

/// The literals that all simplification of one conversion may compare: about half a second.
pub(super) const EFFORT: usize = 100_000_000;

/// No clause may name a variable twice. `marks` is scratch space.
pub(super) fn simplify(clauses: &mut Vec<Clause>, marks: &mut LitSet, effort: &mut usize) {
    let mut occurrences: FxHashMap<Var, Vec<usize>> = FxHashMap::default();
    for (index, clause) in clauses.iter().enumerate() {
        for lit in clause {
            occurrences.entry(lit.var()).or_default().push(index);
        }
    }
    let mut kept = vec![true; clauses.len()];
    let mut queue: VecDeque<usize> = (0..clauses.len()).collect();
    while let Some(index) = queue.pop_front().filter(|_| *effort > 0) {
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
        marks.assign(&clause);
        for &other in candidates {
            *effort = effort.saturating_sub(1 + clauses[other].len());
            let shared = clauses[other].iter().filter(|&&lit| marks.has(lit)).count();
            if shared == clause.len() {
                kept[other] = false;
                clauses[other].clear();
            } else if shared + 1 == clause.len()
                && let Some(opposite) = clauses[other].iter().position(|&lit| marks.has(!lit))
            {
                clauses[other].remove(opposite);
                queue.push_back(other);
            }
        }

        *effort = effort.saturating_sub(clause.len());
        clauses[index] = clause;
    }
    let mut kept = kept.into_iter();
    clauses.retain(|_| kept.next() == Some(true));
}
