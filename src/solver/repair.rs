//! A model that is changed a few values at a time, and repaired where that breaks clauses.
//!
//! Encoders number a gate's output after its inputs. So flipping the highest variable of each broken clause, the
//! lowest such clause first, simulates a circuit, and visits only the gates whose value changes. On other formulas it
//! is a guess that soon fails. Invariant: outside [`Repairer::adapt`], the model satisfies every clause.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::cnf::{Formula, Lit, Model, Propagator, Var, VarMap};

pub(super) struct Repairer {
    pub(super) model: Model,
    /// How many literals of each clause the model makes true.
    true_counts: Vec<u32>,
    /// The literals that the present attempt has made true.
    flips: Vec<Lit>,
    is_flipped: VarMap<bool>,
    /// Every clause that is false, and some that were, each after its highest variable.
    broken: BinaryHeap<Reverse<(Option<Var>, u32)>>,
}

impl Repairer {
    pub(super) fn new(model: Model, formula: &Formula) -> Self {
        let count = |clause: &[Lit]| clause.iter().filter(|&&lit| model.holds(lit)).count() as u32;
        Self {
            true_counts: formula.clauses().map(count).collect(),
            is_flipped: VarMap::new(model.variable_count(), false),
            model,
            flips: Vec::new(),
            broken: BinaryHeap::new(),
        }
    }

    /// Becomes `model`.
    pub(super) fn adopt(&mut self, propagator: &Propagator<'_>, model: &Model) {
        for lit in model.literals() {
            if !self.model.holds(lit) {
                self.flip(propagator, lit);
            }
        }
        self.is_flipped.fill(false);
        self.broken.clear();
        assert!(
            !self.true_counts.contains(&0),
            "internal error: a model does not satisfy the formula"
        );
    }

    /// Tries to agree with the trail from `position` on, as it does with the part before. A failure changes nothing.
    pub(super) fn adapt(&mut self, propagator: &Propagator<'_>, position: usize) -> bool {
        for &lit in &propagator.trail()[position..] {
            if !self.model.holds(lit) {
                self.flips.push(lit);
                self.flip(propagator, lit);
            }
        }
        let is_repaired = self.repair(propagator);
        while let Some(lit) = self.flips.pop() {
            if !is_repaired {
                self.flip(propagator, !lit);
            }
            self.is_flipped[lit.var()] = false;
        }
        self.broken.clear();
        is_repaired
    }

    /// No variable flips twice, so no clause breaks twice, and this takes at most about one pass over the formula.
    fn repair(&mut self, propagator: &Propagator<'_>) -> bool {
        while let Some(Reverse((_, index))) = self.broken.pop() {
            if self.true_counts[index as usize] > 0 {
                continue;
            }
            let clause = propagator.formula.clause(index as usize);
            let may_flip = |lit: &&Lit| !self.is_flipped[lit.var()] && !propagator.holds(!**lit);
            let Some(&lit) = clause.iter().filter(may_flip).max() else {
                return false;
            };
            self.flips.push(lit);
            self.flip(propagator, lit);
        }
        true
    }

    fn flip(&mut self, propagator: &Propagator<'_>, lit: Lit) {
        self.model.set(lit);
        self.is_flipped[lit.var()] = true;
        for &index in propagator.occurrences.of(lit) {
            self.true_counts[index as usize] += 1;
        }
        for &index in propagator.occurrences.of(!lit) {
            self.true_counts[index as usize] -= 1;
            if self.true_counts[index as usize] == 0 {
                let clause = propagator.formula.clause(index as usize);
                let highest = clause.iter().map(|lit| lit.var()).max();
                self.broken.push(Reverse((highest, index)));
            }
        }
    }
}
