//! Pure literal elimination, to a fixed point: a literal whose negation is in no clause can satisfy its own for free.

use crate::cnf::{Formula, Lit, LitMap, Occurrences};

pub(super) struct Purity<'a> {
    formula: &'a Formula,
    occurrences: Occurrences,
    /// For each clause, whether it is left.
    pub(super) is_live: Vec<bool>,
    /// For each literal, the live clauses that hold it.
    counts: LitMap<u32>,
}

impl<'a> Purity<'a> {
    pub(super) fn new(formula: &'a Formula) -> Self {
        Self {
            formula,
            occurrences: Occurrences::new(formula),
            is_live: vec![true; formula.clause_count()],
            counts: LitMap::new(formula.variable_count(), 0),
        }
    }

    /// Starts from all clauses, and drops those in which a literal `holds`, or one is unassigned, pure and `free`.
    pub(super) fn eliminate(&mut self, holds: impl Fn(Lit) -> bool, free: impl Fn(Lit) -> bool) {
        self.counts.as_mut_slice().fill(0);
        for (clause, is_live) in self.formula.clauses().zip(&mut self.is_live) {
            *is_live = !clause.iter().any(|&lit| holds(lit));
            for &lit in clause {
                self.counts[lit] += u32::from(*is_live);
            }
        }
        let all = Lit::all(self.formula.variable_count());
        let mut pure: Vec<_> = all
            .filter(|&lit| self.occurs(lit) && !self.occurs(!lit))
            .collect();
        while let Some(lit) = pure.pop() {
            if holds(!lit) || !free(lit) {
                continue;
            }
            for &index in self.occurrences.of(lit) {
                if std::mem::replace(&mut self.is_live[index as usize], false) {
                    for &other in self.formula.clause(index as usize) {
                        self.counts[other] -= 1;
                        pure.extend((self.counts[other] == 0).then_some(!other));
                    }
                }
            }
        }
    }

    /// Whether a live clause holds `lit`.
    pub(super) fn occurs(&self, lit: Lit) -> bool {
        self.counts[lit] > 0
    }
}
