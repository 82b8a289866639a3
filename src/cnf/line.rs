//! A constraint that is no clause: an XOR, or a lower bound on a weighted count of true literals.

use super::Lit;
use crate::sorting::ColdSort;

/// A repeated literal counts each time.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Line {
    pub(crate) lits: Vec<Lit>,
    /// One for each literal of a sum.
    pub(crate) weights: Vec<u32>,
    /// What the weights of the true literals must reach. Without one, an odd number of the literals is true.
    pub(crate) bound: Option<i64>,
}

/// A weight and its literal.
pub(crate) type Term = (i64, Lit);

impl Line {
    pub(crate) fn xor(lits: Vec<Lit>) -> Self {
        Self {
            lits,
            ..Self::default()
        }
    }

    /// A weight has at most 32 bits, and a sign.
    pub(crate) fn at_least(mut bound: i64, terms: impl IntoIterator<Item = Term>) -> Self {
        let mut line = Self::default();
        for (weight, lit) in terms {
            // A negative weight is a constant, and the opposite weight on the negation.
            bound = bound.saturating_sub(weight.min(0));
            line.lits.push(lit.negated_if(weight < 0));
            line.weights.push(weight.unsigned_abs() as u32);
        }
        line.bound = Some(bound.clamp(0, line.total() + 1));
        line
    }

    pub(crate) fn terms(&self) -> impl Iterator<Item = Term> {
        let weights = self.weights.iter().map(|&weight| weight.into());
        weights.zip(self.lits.iter().copied())
    }

    pub(crate) fn total(&self) -> i64 {
        self.terms().map(|term| term.0).sum()
    }

    pub(crate) fn renamed(&self, name: impl FnMut(Lit) -> Lit) -> Self {
        Self {
            lits: self.lits.iter().copied().map(name).collect(),
            ..self.clone()
        }
    }

    pub(crate) fn is_met(&self, is_true: impl Fn(Lit) -> bool) -> bool {
        if let Some(bound) = self.bound {
            let worth = |(weight, lit)| weight * i64::from(is_true(lit));
            return self.terms().map(worth).sum::<i64>() >= bound;
        }
        self.lits.iter().fold(false, |odd, &lit| odd ^ is_true(lit))
    }

    /// The terms and the bound of a sum, once each literal is replaced by another or by a value. The terms have distinct
    /// variables, and weights that fall from at most the bound to at least 1. There is none if the sum always holds.
    pub(crate) fn normalised(
        &self,
        mut resolve: impl FnMut(Lit) -> Result<Lit, bool>,
    ) -> (Vec<Term>, i64) {
        let (mut terms, mut bound) = (Vec::new(), self.bound.unwrap_or(0));
        for (weight, lit) in self.terms() {
            match resolve(lit) {
                Ok(lit) => terms.push((weight, lit)),
                Err(value) => bound -= weight * i64::from(value),
            }
        }
        terms.sort_cold_by_key(|term| term.1);
        terms.dedup_by(|&mut (weight, lit), kept| {
            if lit == kept.1 {
                kept.0 += weight;
            } else if lit == !kept.1 {
                bound -= weight.min(kept.0);
                *kept = ((kept.0 - weight).abs(), lit.negated_if(kept.0 > weight));
            }
            lit.var() == kept.1.var()
        });
        terms.retain_mut(|term| {
            term.0 = term.0.min(bound);
            term.0 > 0
        });
        terms.sort_cold_by_key(|term| -term.0);
        (terms, bound)
    }
}
