//! Clauses with a price for leaving them false. Invariant: there is a weight for each clause.

use super::{Formula, Lit, Model};

/// Hard clauses, which a solution must satisfy, and soft ones, which cost their weight if it does not.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct WeightedFormula {
    pub(crate) clauses: Formula,
    pub(crate) weights: Vec<Option<u64>>,
}

impl WeightedFormula {
    /// Appends a soft clause of this weight, or a hard one for `None`.
    ///
    /// # Panics
    ///
    /// As for [`Formula::add_clause`].
    pub fn add_clause(&mut self, clause: &[Lit], weight: Option<u64>) {
        self.clauses.add_clause(clause);
        self.weights.push(weight);
    }

    /// The clauses with their weights, in the order in which they were added.
    pub fn clauses(&self) -> impl Iterator<Item = (&[Lit], Option<u64>)> {
        self.clauses.clauses().zip(self.weights.iter().copied())
    }

    /// The weight of the soft clauses that `model` leaves false, or `None` if it leaves a hard one false.
    pub fn cost(&self, model: &Model) -> Option<u128> {
        self.clauses()
            .filter(|(clause, _)| !model.satisfies(clause))
            .map(|(_, weight)| weight.map(u128::from))
            .sum()
    }
}
