//! XOR and cardinality constraints, kept as they were written beside the clauses that [`encode`] them.
//!
//! Invariant: the formula holds the written clauses, then the encoding of the cardinality constraints, then that of the
//! XORs, and numbers its variables in the same order. An assignment of the written variables extends to a model
//! exactly if it satisfies what was written.

mod encode;
mod gauss;
#[cfg(test)]
mod tests;

pub(crate) use encode::TooLarge;
pub(crate) use gauss::Elimination;

use std::ops::Range;

use super::formula::{Constraints, Size};
use super::{Formula, Lit, Model};

impl Constraints {
    pub(crate) fn add_xor(&mut self, lits: &[Lit]) {
        self.xors.add_clause(lits);
    }

    pub(crate) fn add_at_least(&mut self, bound: usize, lits: &[Lit]) {
        self.cardinalities.add_clause(lits);
        self.bounds.push(bound);
    }

    pub(crate) fn xor_count(&self) -> usize {
        self.xors.clause_count()
    }

    pub(crate) fn count(&self) -> usize {
        self.xor_count() + self.bounds.len()
    }

    pub(crate) fn variable_count(&self) -> usize {
        self.xors
            .variable_count()
            .max(self.cardinalities.variable_count())
    }

    pub(crate) fn xors(&self) -> impl Iterator<Item = &[Lit]> {
        self.xors.clauses()
    }

    /// Each list of literals, with how many of them must be true at least.
    pub(crate) fn cardinalities(&self) -> impl Iterator<Item = (&[Lit], usize)> {
        self.cardinalities
            .clauses()
            .zip(self.bounds.iter().copied())
    }

    /// The kind and the number, from 1, of a constraint that the true literals do not make true by themselves.
    pub(crate) fn first_unmet(
        &self,
        is_true: impl Fn(Lit) -> bool,
    ) -> Option<(&'static str, usize)> {
        let count = |lits: &[Lit]| lits.iter().filter(|&&lit| is_true(lit)).count();
        let is_settled = |lits: &[Lit]| lits.iter().all(|&lit| is_true(lit) || is_true(!lit));
        if let Some(index) = self
            .xors()
            .position(|lits| count(lits) % 2 == 0 || !is_settled(lits))
        {
            return Some(("XOR", index + 1));
        }
        let index = self
            .cardinalities()
            .position(|(lits, bound)| count(lits) < bound)?;
        Some(("cardinality", index + 1))
    }
}

impl Formula {
    /// Whether `model` makes every clause true, and every XOR and cardinality line as it was written.
    pub fn is_satisfied_by(&self, model: &Model) -> bool {
        let is_true = |lit| model.holds(lit);
        let are_met = |constraints: &Constraints| constraints.first_unmet(is_true).is_none();
        self.clauses()
            .all(|clause| clause.iter().copied().any(is_true))
            && self.constraints.as_deref().is_none_or(are_met)
    }

    pub(crate) fn size(&self) -> Size {
        Size {
            variables: self.variable_count(),
            clauses: self.clause_count(),
        }
    }

    /// The first variables and clauses, which are not those of an encoding.
    pub(crate) fn written(&self) -> Size {
        self.constraints
            .as_ref()
            .map_or(self.size(), |constraints| constraints.written)
    }

    /// The clauses that do not encode XOR lines, over all variables.
    pub(crate) fn without_xors(&self) -> Self {
        let encoding = self.xor_encoding();
        self.filtered(|index, _| !encoding.contains(&index))
    }

    /// Gives the helpers of the XOR lines the values that follow from the other variables. A model stays as it is.
    pub(crate) fn settle_xor_helpers(&self, model: &mut Model) {
        for clause in self.xor_encoding().map(|index| self.clause(index)) {
            if let Some(&helper) = clause.last()
                && !clause.iter().any(|&lit| model.holds(lit))
            {
                model.set(helper);
            }
        }
    }

    fn xor_encoding(&self) -> Range<usize> {
        self.constraints.as_ref().map_or(0..0, |lines| {
            lines.before_xors.clauses..lines.encoded.clauses
        })
    }

    /// Whether long XORs, fresh from elimination, tie most variables together, as the hashes of model counters do.
    pub(crate) fn is_hashed(&self) -> bool {
        /// Shorter XORs propagate well enough as clauses.
        const SHORTEST_HASH: usize = 8;
        self.constraints.as_ref().is_some_and(|lines| {
            let longest = lines.xors().map(<[Lit]>::len).max().unwrap_or(0);
            // A row names about half of the variables that are no pivots.
            let tied = lines.xor_count() + 2 * longest;
            lines.is_reduced && longest >= SHORTEST_HASH && 2 * tied >= lines.before_xors.variables
        })
    }

    /// The number of variables, without the helpers that encode XOR and cardinality lines. Those come last.
    pub fn written_variable_count(&self) -> usize {
        self.written().variables
    }
}
