//! What is left of the formula: which clauses are open, and how heavily each literal occurs in them.
//!
//! Invariant: a literal's weight is the sum of the weights by length over the open clauses that hold it, under the
//! literals counted so far. So a weight of zero makes the opposite literal pure. Literals are counted only once
//! propagation has found no conflict, which spares most of them, and are withdrawn in the reverse order.

use std::collections::BTreeSet;

use crate::cnf::{Formula, Lit, LitMap, Occurrences};

/// A clause's weight by its free literals. Seven and more weigh 1, and fewer than two weigh as two do.
struct LengthWeights([u64; 8]);

impl LengthWeights {
    #[inline]
    fn of(&self, free: u32) -> u64 {
        self.0[free.min(7) as usize]
    }
}

#[derive(Clone, Copy)]
struct ClauseState {
    true_literals: u32,
    /// The literals that were not false when the clause was last open.
    free: u32,
}

pub(super) struct OpenClauses<'a> {
    formula: &'a Formula,
    occurrences: Occurrences,
    states: Vec<ClauseState>,
    by_length: LengthWeights,
    weights: LitMap<u64>,
    open_clauses: usize,
    /// Holds every pure literal that has no value, and some that no longer occur or have one.
    maybe_pure: BTreeSet<Lit>,
}

impl<'a> OpenClauses<'a> {
    /// No clause is entered yet.
    pub(super) fn new(formula: &'a Formula, occurrences: Occurrences, length_factor: u64) -> Self {
        let is_pure =
            |&lit: &Lit| occurrences.of(!lit).is_empty() && !occurrences.of(lit).is_empty();
        Self {
            formula,
            states: Vec::with_capacity(formula.clause_count()),
            by_length: LengthWeights(
                [5, 5, 5, 4, 3, 2, 1, 0].map(|power| length_factor.pow(power)),
            ),
            weights: LitMap::new(formula.variable_count(), 0),
            open_clauses: formula.clause_count(),
            maybe_pure: Lit::all(formula.variable_count()).filter(is_pure).collect(),
            occurrences,
        }
    }

    /// Enters the formula's next clause.
    pub(super) fn enter(&mut self, clause: &[Lit]) {
        let free = clause.len() as u32;
        self.states.push(ClauseState {
            true_literals: 0,
            free,
        });
        for &lit in clause {
            self.weights[lit] += self.by_length.of(free);
        }
    }

    pub(super) fn all_satisfied(&self) -> bool {
        self.open_clauses == 0
    }

    #[inline]
    pub(super) fn weight(&self, lit: Lit) -> u64 {
        self.weights[lit]
    }

    /// How many clauses name the variable of `lit`.
    pub(super) fn load(&self, lit: Lit) -> usize {
        self.occurrences.of_both(lit.var()).len()
    }

    /// The lowest pure literal that has no value.
    pub(super) fn take_pure(&mut self, truth: &LitMap<bool>) -> Option<Lit> {
        std::iter::from_fn(|| self.maybe_pure.pop_first()).find(|&lit| {
            !truth[lit] && !truth[!lit] && self.weights[lit] > 0 && self.weights[!lit] == 0
        })
    }

    /// Counts that `lit` has become true.
    pub(super) fn count(&mut self, lit: Lit, truth: &LitMap<bool>) {
        for &index in self.occurrences.of(lit) {
            let state = &mut self.states[index as usize];
            state.true_literals += 1;
            if state.true_literals == 1 {
                self.open_clauses -= 1;
                let weight = self.by_length.of(state.free);
                for &member in self.formula.clause(index as usize) {
                    self.weights[member] -= weight;
                    if (self.weights[member] == 0) & !truth[member] & !truth[!member] {
                        self.maybe_pure.insert(!member);
                    }
                }
            }
        }
        self.resize_clauses(!lit, -1);
    }

    /// Undoes the latest [`OpenClauses::count`] that still stands, which was of `lit`.
    pub(super) fn withdraw(&mut self, lit: Lit) {
        self.resize_clauses(!lit, 1);
        for &index in self.occurrences.of(lit) {
            let state = &mut self.states[index as usize];
            state.true_literals -= 1;
            if state.true_literals == 0 {
                self.open_clauses += 1;
                let weight = self.by_length.of(state.free);
                for &member in self.formula.clause(index as usize) {
                    self.weights[member] += weight;
                }
            }
        }
    }

    /// Changes the number of free literals in each open clause that holds `lit`.
    #[inline]
    fn resize_clauses(&mut self, lit: Lit, change: i32) {
        for &index in self.occurrences.of(lit) {
            let state = &mut self.states[index as usize];
            if state.true_literals == 0 {
                let before = self.by_length.of(state.free);
                state.free = state.free.wrapping_add_signed(change);
                let gain = self.by_length.of(state.free).wrapping_sub(before);
                if gain != 0 {
                    for &member in self.formula.clause(index as usize) {
                        self.weights[member] = self.weights[member].wrapping_add(gain);
                    }
                }
            }
        }
    }
}
