//! Cardinality constraints, with weights or without, by counting.
//!
//! A sum's *slack* is by how much its literals that are not false pass its bound. A literal that weighs more is implied,
//! and its reason is the heaviest of the earlier false literals that suffice (Chai and Kuehlmann, "A Fast Pseudo-Boolean
//! Constraint Solver", 2005).
//!
//! Clauses learned that way cannot say "three of these", which the helpers of an encoding can. That pays for the few sums
//! that most reasons come from, such as a bound on the total cost, so those retire and are encoded (Abío, Nieuwenhuis,
//! Oliveras, Rodríguez-Carbonell and Stuckey, "To Encode or to Propagate?", CP 2013).

use super::contract::{Context, Finding, Theory};
use crate::cnf::{Line, Lit, LitMap, Term};
use crate::engine::cdcl::store::{Reason, Trail};

struct Sum {
    line: Line,
    /// Over internal literals, the heaviest first.
    terms: Vec<Term>,
    /// The slack while nothing is false.
    spare: i64,
    /// How many terms are known to have a value, and after how many backtracks that was.
    settled: (usize, u64),
    /// The literals of its reasons since it was attached.
    explained: u64,
}

#[derive(Default)]
pub(crate) struct Sums {
    pub(crate) new: Vec<Line>,
    sums: Vec<Sum>,
    /// Each sum's slack, less its heaviest weight: nothing is implied until this is negative.
    margins: Vec<i64>,
    /// The sums that hold a literal, each with its weight there.
    occurrences: LitMap<Vec<(usize, i64)>>,
    /// The margins count the trail up to here.
    followed: usize,
    backtracks: u64,
}

impl Sums {
    pub(super) fn lines(&self) -> impl Iterator<Item = &Line> {
        self.sums.iter().map(|sum| &sum.line).chain(&self.new)
    }

    /// Implies the literals that weigh more than the slack, now that the term `last` is false.
    fn imply(&mut self, index: usize, last: Option<Term>, context: &mut Context) {
        let sum = &mut self.sums[index];
        let slack = self.margins[index] + sum.terms[0].0;
        let first = if sum.settled.1 == self.backtracks {
            sum.settled.0
        } else {
            0
        };
        let heavy = sum.terms.partition_point(|term| term.0 > slack);
        sum.settled = (heavy, self.backtracks);
        context.ticks += 15 + 2 * (heavy - first);
        for &(weight, lit) in &sum.terms[first..heavy] {
            match last {
                _ if context.trail.is_assigned(lit.var()) => {}
                Some(last) if last.0 + weight > sum.spare => {
                    context.trail.assign(lit, Reason::binary(last.1));
                }
                _ => _ = context.imply(lit, index),
            }
        }
    }
}

impl Theory for Sums {
    fn attach(&mut self, context: &mut Context, is_renumbered: bool) {
        if is_renumbered {
            let old = std::mem::take(self);
            self.new = old.new;
            let total: u64 = old.sums.iter().map(|sum| sum.explained).sum();
            for sum in old.sums {
                if sum.explained > sum.line.encoding_size()
                    && sum.explained * context.options.encoded_sums > total
                {
                    context.retired.push(sum.line);
                } else {
                    self.new.push(sum.line);
                }
            }
        }
        for line in std::mem::take(&mut self.new) {
            let (terms, bound) = line.normalised(|lit| context.resolve(lit));
            let spare = terms.iter().map(|term| term.0).sum::<i64>() - bound;
            if spare < 0 {
                context.retired.push(Line::xor(Vec::new()));
            } else if bound > 0 {
                self.occurrences
                    .resize(context.trail.variables(), Vec::new());
                for &(weight, lit) in &terms {
                    self.occurrences[lit].push((self.sums.len(), weight));
                }
                self.margins.push(spare - terms[0].0);
                self.sums.push(Sum {
                    line,
                    terms,
                    spare,
                    settled: (0, 0),
                    explained: 0,
                });
                self.imply(self.sums.len() - 1, None, context);
            }
        }
    }

    fn propagate(&mut self, context: &mut Context) -> Option<Finding> {
        let (occurrences, mut conflict) = (std::mem::take(&mut self.occurrences), None);
        while conflict.is_none()
            && let Some(&lit) = context.trail.lits().get(self.followed)
        {
            self.followed += 1;
            for &(index, weight) in holders(&occurrences, !lit) {
                context.ticks += 4;
                self.margins[index] -= weight;
                if self.margins[index] >= 0 || conflict.is_some() {
                    continue;
                } else if self.margins[index] + self.sums[index].terms[0].0 < 0 {
                    conflict = context.imply(!lit, index);
                } else {
                    self.imply(index, Some((weight, !lit)), context);
                }
            }
        }
        self.occurrences = occurrences;
        conflict
    }

    fn explain(&mut self, lit: Lit, index: usize, trail: &Trail, clause: &mut Vec<Lit>) {
        let sum = &mut self.sums[index];
        let own = self.occurrences[lit].binary_search_by_key(&index, |holder| holder.0);
        let mut slack = sum.spare - self.occurrences[lit][own.expect("the sum holds it")].1;
        let position = trail.data(lit.var()).position;
        let mut length = clause.len();
        clause.resize(length + sum.terms.len(), lit);
        // Which terms count is unpredictable, so they are gathered without a branch.
        for &(weight, other) in &sum.terms {
            if slack < 0 {
                break;
            }
            let counts = trail.is_false(other) & (trail.data(other.var()).position < position);
            clause[length] = other;
            length += usize::from(counts);
            slack -= weight * i64::from(counts);
        }
        clause.truncate(length);
        sum.explained += length as u64;
    }

    fn backtrack(&mut self, trail: &Trail, level: u32) {
        let kept = trail.up_to(level).len().min(self.followed);
        for &lit in &trail.lits()[kept..self.followed] {
            for &(index, weight) in holders(&self.occurrences, !lit) {
                self.margins[index] += weight;
            }
        }
        self.followed = kept;
        self.backtracks += 1;
    }
}

/// The table lacks the variables that are newer than every sum.
#[inline]
fn holders(occurrences: &LitMap<Vec<(usize, i64)>>, lit: Lit) -> &[(usize, i64)] {
    occurrences.get(lit.index()).map_or(&[], |list| list)
}
