//! The best assignment on the way, for a walk on behalf of another engine, which wants more than a model or nothing.

use crate::cnf::{Lit, Model};

pub(super) struct Record {
    /// The first assignment with the fewest false clauses seen.
    pub(super) best: Model,
    fewest: u64,
    at_start: u64,
    /// The flips since `best`, up to the length at which copying the assignment is cheaper than replaying them.
    trail: Vec<Lit>,
}

impl Record {
    pub(super) fn new(start: &Model, false_count: u64) -> Self {
        Self {
            best: start.clone(),
            fewest: false_count,
            at_start: false_count,
            trail: Vec::new(),
        }
    }

    pub(super) fn beats_start(&self) -> bool {
        self.fewest < self.at_start
    }

    /// Takes note that making `lit` true has led to `model`.
    #[inline]
    pub(super) fn note(&mut self, lit: Lit, model: &Model, false_count: u64) {
        let longest_trail = model.variable_count() / 64 + 1;
        if self.trail.len() < longest_trail {
            self.trail.push(lit);
        }
        if false_count < self.fewest {
            self.fewest = false_count;
            if self.trail.len() == longest_trail {
                self.best.clone_from(model);
                self.trail.clear();
            }
            for lit in self.trail.drain(..) {
                self.best.set(lit);
            }
        }
    }
}
