//! A weighted sum of variables that is at least a bound, or congruent to it.

use crate::cnf::{Formula, Lit, Numbering, Var};

use crate::sorting::ColdSort;

/// Says that the weights of the true literals add up to at least `bound`, or to it modulo `modulus`.
pub(crate) struct Premise {
    /// No variable comes twice. Diagrams keep this order where they can.
    pub(crate) terms: Vec<(Lit, i64)>,
    pub(crate) bound: i64,
    pub(crate) modulus: Option<i64>,
    pub(crate) source: Source,
}

/// Why a constraint holds.
#[derive(Clone)]
pub(crate) enum Source {
    /// It is a clause that follows by unit propagation.
    Clause,
    /// Unit propagation refutes all values of its variables, and of these, that violate it.
    Cases(Vec<Var>),
    /// It is a cardinality constraint that follows from these clauses, which name all its variables and others,
    /// numbered afresh.
    Encoding(Formula, Numbering),
}

/// A variable with its place in the one order of all diagrams: by group, and within a group by index.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub(super) group: u32,
    pub(super) var: Var,
}

/// A [`Premise`], or a sum of several, over variables in their places.
pub(super) struct Constraint {
    /// Sorted, and no weight is zero.
    pub(super) terms: Vec<(Place, i64)>,
    pub(super) bound: i64,
    pub(super) modulus: Option<i64>,
}

impl Constraint {
    /// From weighted literals, in any order, each with its group.
    pub(super) fn new(
        lits: impl IntoIterator<Item = (u32, Lit, i64)>,
        mut bound: i64,
        modulus: Option<i64>,
    ) -> Self {
        let mut terms = Vec::new();
        for (group, lit, weight) in lits {
            // A negative literal is one minus its variable.
            let weight = if lit.is_positive() {
                weight
            } else {
                bound -= weight;
                -weight
            };
            terms.push((
                Place {
                    group,
                    var: lit.var(),
                },
                weight,
            ));
        }
        Self {
            terms,
            bound,
            modulus,
        }
        .normalised()
    }

    pub(super) fn reduced(&self, number: i64) -> i64 {
        self.modulus
            .map_or(number, |modulus| number.rem_euclid(modulus))
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        Self {
            terms: [&self.terms[..], &other.terms].concat(),
            bound: self.bound + other.bound,
            ..*self
        }
        .normalised()
    }

    fn normalised(mut self) -> Self {
        self.terms.sort_cold_by_key(|term| term.0);
        let total = |same: &[(Place, i64)]| {
            let weight = self.reduced(same.iter().map(|term| term.1).sum());
            (weight != 0).then_some((same[0].0, weight))
        };
        self.terms = self
            .terms
            .chunk_by(|a, b| a.0 == b.0)
            .filter_map(total)
            .collect();
        self.bound = self.reduced(self.bound);
        self
    }

    pub(super) fn weight(&self, place: Place) -> i64 {
        let found = self.terms.binary_search_by_key(&place, |&(place, _)| place);
        found.map_or(0, |at| self.terms[at].1)
    }
}
