//! Plain unit propagation, for work outside the hot loops: slower than watched literals, but it leaves the clauses as
//! they are, and takes time linear in the formula however long they are.
//!
//! Invariant: a clause's count is the number of its literals that the first `visited` of the trail do not falsify.

use std::borrow::Cow;

use super::{Formula, Lit, LitMap, Occurrences, Var};

pub(crate) struct Propagator<'a> {
    pub(crate) formula: Cow<'a, Formula>,
    pub(crate) occurrences: Occurrences,
    counts: Vec<u32>,
    holds: LitMap<bool>,
    trail: Vec<Lit>,
    visited: usize,
    /// The work done, which callers may reset.
    pub(crate) ticks: usize,
}

impl<'a> Propagator<'a> {
    /// Nothing is assigned yet, not even by unit clauses.
    pub(crate) fn new(formula: &'a Formula) -> Self {
        Self::holding(Cow::Borrowed(formula))
    }

    pub(crate) fn holding(formula: Cow<'a, Formula>) -> Self {
        Self {
            occurrences: Occurrences::new(&formula),
            counts: formula.clauses().map(|c| c.len() as u32).collect(),
            holds: LitMap::new(formula.variable_count(), false),
            trail: Vec::new(),
            visited: 0,
            ticks: 5 * formula.literal_count(),
            formula,
        }
    }

    pub(crate) fn holds(&self, lit: Lit) -> bool {
        self.holds[lit]
    }

    pub(crate) fn is_open(&self, var: Var) -> bool {
        !self.holds[var.positive()] && !self.holds[var.negative()]
    }

    /// The work done since the last call.
    pub(crate) fn take_ticks(&mut self) -> usize {
        std::mem::take(&mut self.ticks)
    }

    /// The true literals, in the order of their assignment.
    pub(crate) fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// Assigns the unit clauses, and tells whether that is free of conflict.
    pub(crate) fn assume_units(&mut self) -> bool {
        (0..self.counts.len()).all(|index| match *self.formula.clause(index) {
            [unit] => self.assume(unit),
            _ => true,
        })
    }

    /// Assigns `lit` and what follows from it, and tells whether that is free of conflict. If not, backtrack next.
    pub(crate) fn assume(&mut self, lit: Lit) -> bool {
        let mut consistent = !self.holds[!lit];
        if consistent && !std::mem::replace(&mut self.holds[lit], true) {
            self.trail.push(lit);
        }
        while consistent && let Some(&lit) = self.trail.get(self.visited) {
            self.visited += 1;
            for &index in self.occurrences.of(!lit) {
                self.ticks += 10;
                self.counts[index as usize] -= 1;
                if self.counts[index as usize] <= 1 {
                    let clause = self.formula.clause(index as usize);
                    match clause.iter().find(|&&lit| !self.holds[!lit]) {
                        Some(&last) if self.holds[last] => {}
                        Some(&last) => {
                            self.holds[last] = true;
                            self.trail.push(last);
                        }
                        None => consistent = false,
                    }
                }
            }
        }
        consistent
    }

    /// Keeps only the first `length` literals of the trail.
    pub(crate) fn backtrack(&mut self, length: usize) {
        while self.visited > length {
            self.visited -= 1;
            for &index in self.occurrences.of(!self.trail[self.visited]) {
                self.counts[index as usize] += 1;
            }
        }
        for lit in self.trail.drain(length..) {
            self.holds[lit] = false;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{formula, lit};

    #[test]
    fn follows_chains_finds_conflicts_and_takes_both_back() {
        let formula = formula(&[&[1], &[-1, -2, 3], &[-3, 4], &[-5, -4], &[-5, 2]]);
        let mut propagator = Propagator::new(&formula);
        assert!(propagator.assume_units());
        for _ in 0..2 {
            assert!(!propagator.assume(lit(5)));
            propagator.backtrack(1);
            assert!(propagator.assume(lit(2)));
            assert_eq!(propagator.trail(), [1, 2, 3, 4, -5].map(lit));
            assert!(!propagator.assume(lit(-3)));
            propagator.backtrack(1);
        }
    }
}
