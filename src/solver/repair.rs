//! A model that is changed a few values at a time, and repaired where that breaks clauses.
//!
//! Encoders number a gate's output after its inputs. So flipping the highest variable of each broken clause, the
//! lowest such clause first, simulates a circuit, and visits only the gates whose value changes. On other formulas it
//! is a guess that soon fails. Invariant: outside [`Repairer::adapt`], the model satisfies every clause.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::cnf::{Lit, Model, Propagator, Var};

pub(super) struct Repairer {
    pub(super) model: Model,
    /// The literals that the present attempt has made true.
    flips: Vec<Lit>,
    is_flipped: Vec<bool>,
    /// Every clause that is false, and some that were, each after its highest variable.
    broken: BinaryHeap<Reverse<(Option<Var>, u32)>>,
}

impl Repairer {
    pub(super) fn new(model: Model) -> Self {
        Self {
            is_flipped: vec![false; model.variable_count()],
            model,
            flips: Vec::new(),
            broken: BinaryHeap::new(),
        }
    }

    /// Tries to agree with the trail from `position` on, as it does with the part before. A failure changes nothing.
    pub(super) fn adapt(&mut self, propagator: &Propagator<'_>, position: usize) -> bool {
        for &lit in &propagator.trail()[position..] {
            if !self.model.holds(lit) {
                self.flip(lit);
            }
        }
        for index in 0..self.flips.len() {
            self.note_broken(propagator, self.flips[index]);
        }
        let is_repaired = self.repair(propagator);
        for lit in self.flips.drain(..) {
            self.is_flipped[lit.var().index()] = false;
            self.model.set(lit.negated_if(!is_repaired));
        }
        self.broken.clear();
        is_repaired
    }

    /// No variable flips twice, so this takes at most about one pass over the formula.
    fn repair(&mut self, propagator: &Propagator<'_>) -> bool {
        while let Some(Reverse((_, index))) = self.broken.pop() {
            let clause = propagator.formula.clause(index as usize);
            if clause.iter().any(|&lit| self.model.holds(lit)) {
                continue;
            }
            let may_flip =
                |lit: &&Lit| !self.is_flipped[lit.var().index()] && !propagator.holds(!**lit);
            let Some(&lit) = clause.iter().filter(may_flip).max() else {
                return false;
            };
            self.flip(lit);
            self.note_broken(propagator, lit);
        }
        true
    }

    fn flip(&mut self, lit: Lit) {
        self.model.set(lit);
        self.is_flipped[lit.var().index()] = true;
        self.flips.push(lit);
    }

    fn note_broken(&mut self, propagator: &Propagator<'_>, flipped: Lit) {
        for &index in propagator.occurrences.of(!flipped) {
            let clause = propagator.formula.clause(index as usize);
            if !clause.iter().any(|&lit| self.model.holds(lit)) {
                self.broken
                    .push(Reverse((clause.iter().map(|lit| lit.var()).max(), index)));
            }
        }
    }
}
