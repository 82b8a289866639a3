//! Equivalent clauses, by distributing "or" over "and".
//!
//! The result can be exponentially large, so every literal is paid for from a budget before it is written. A sentence
//! that is a set of clauses already keeps its clauses and their order, less repeated literals and tautologies.

use crate::cnf::{Lit, LitSet};
use crate::logic::Expr;
use crate::logic::expr::{Shape, Signed};

/// The literals that a conversion may write beyond the allowance: a fraction of a second, and some tens of megabytes.
pub(crate) const GROWTH_LIMIT: usize = 5_000_000;

/// The literals allowed for each symbol and connective of the input, so that size alone never reaches the limit.
const ALLOWANCE: usize = 10;

/// A product of more clauses than this is simplified before it is multiplied again.
const SMALL_PRODUCT: usize = 32;

/// Looking at this many literals costs as much of the budget as writing one.
const COMPARISONS_PER_LITERAL: usize = 64;

/// The budget ran out.
#[derive(Debug, thiserror::Error)]
#[error("more than the limit of {GROWTH_LIMIT} literals")]
pub(crate) struct TooLarge;

pub(crate) type Clause = Vec<Lit>;

#[derive(Default)]
pub(crate) struct Distributor {
    budget: usize,
    /// The clause at hand.
    pub(super) marks: LitSet,
    /// The literals that simplification has compared.
    pub(super) compared: usize,
    /// Whether the result stays as distribution writes it, tautologies and all.
    pub(super) is_verbatim: bool,
}

impl Distributor {
    pub(crate) fn new(growth_limit: usize) -> Self {
        Self {
            budget: growth_limit,
            ..Self::default()
        }
    }

    /// The clauses of `expr`, or of its negation if `sign` is false.
    pub(crate) fn clauses(&mut self, expr: &Expr, sign: bool) -> Result<Vec<Clause>, TooLarge> {
        self.budget += ALLOWANCE * expr.size();
        let mut clauses = Vec::new();
        self.conjoin((expr, sign), &mut clauses)?;
        Ok(clauses)
    }

    fn conjoin(
        &mut self,
        (expr, sign): Signed<'_>,
        clauses: &mut Vec<Clause>,
    ) -> Result<(), TooLarge> {
        self.spend(1)?;
        match expr.shape(sign) {
            Shape::Literal(lit) => clauses.push(vec![lit]),
            Shape::All(parts) => {
                for part in parts {
                    self.conjoin(part, clauses)?;
                }
            }
            Shape::Any(_) => self.conjoin_disjunction(&[(expr, sign)], clauses)?,
            Shape::Same(left, (right, sign)) => {
                self.conjoin_disjunction(&[(left, false), (right, sign)], clauses)?;
                self.conjoin_disjunction(&[(right, !sign), (left, true)], clauses)?;
            }
        }
        Ok(())
    }

    fn conjoin_disjunction(
        &mut self,
        parts: &[Signed<'_>],
        clauses: &mut Vec<Clause>,
    ) -> Result<(), TooLarge> {
        let mut product = vec![Clause::new()];
        for &part in parts {
            self.disjoin(part, &mut product)?;
        }
        self.tidy(&mut product);
        clauses.append(&mut product);
        Ok(())
    }

    /// Turns the clauses of a sentence into those of its disjunction with `expr`.
    fn disjoin(
        &mut self,
        (expr, sign): Signed<'_>,
        product: &mut Vec<Clause>,
    ) -> Result<(), TooLarge> {
        match expr.shape(sign) {
            Shape::Literal(lit) => self.lengthen(product, &[lit]),
            Shape::Any(parts) => {
                for part in parts {
                    self.disjoin(part, product)?;
                }
                Ok(())
            }
            _ => {
                let mut factor = Vec::new();
                self.conjoin((expr, sign), &mut factor)?;
                self.multiply(product, &factor)
            }
        }
    }

    fn lengthen(&mut self, product: &mut [Clause], literals: &[Lit]) -> Result<(), TooLarge> {
        self.spend(product.len().saturating_mul(literals.len().max(1)))?;
        for clause in product {
            clause.extend(literals);
        }
        Ok(())
    }

    fn multiply(&mut self, product: &mut Vec<Clause>, factor: &[Clause]) -> Result<(), TooLarge> {
        if let [only] = factor {
            return self.lengthen(product, only);
        }
        let literals = |clauses: &[Clause]| {
            clauses
                .iter()
                .map(|clause| clause.len().max(1))
                .sum::<usize>()
        };
        if !self.is_verbatim
            && product.len() > 1
            && product.len().saturating_mul(factor.len()) > SMALL_PRODUCT
        {
            let comparisons = literals(factor).saturating_mul(product.len()) + literals(product);
            self.spend(comparisons / COMPARISONS_PER_LITERAL)?;
            return self.multiply_sparingly(product, factor);
        }
        self.spend(literals(product).saturating_mul(factor.len()))?;
        self.spend(literals(factor).saturating_mul(product.len()))?;

        *product = product
            .iter()
            .flat_map(|left| factor.iter().map(|right| [&left[..], right].concat()))
            .collect();
        Ok(())
    }

    /// Multiplies without writing a tautology, or a clause that the one it grows from would subsume.
    fn multiply_sparingly(
        &mut self,
        product: &mut Vec<Clause>,
        factor: &[Clause],
    ) -> Result<(), TooLarge> {
        self.tidy(product);
        let mut has_grown = false;
        for left in std::mem::take(product) {
            self.marks.assign(&left);
            // A clause that holds one of the factor's follows from the factor, and gains nothing by it.
            let absorbs = factor
                .iter()
                .any(|right| right.iter().all(|&lit| self.marks.has(lit)));
            let is_wanted =
                |right: &&Clause| !absorbs && right.iter().all(|&lit| !self.marks.has(!lit));
            let partners = Vec::from_iter(factor.iter().filter(is_wanted));
            for right in partners {
                self.spend(left.len() + right.len())?;
                product.push([&left[..], right].concat());
                has_grown = true;
            }
            product.extend(absorbs.then_some(left));
        }
        if has_grown {
            self.tidy(product);
            self.simplify(product);
        }
        Ok(())
    }

    /// Drops repeated literals and tautologies.
    fn tidy(&mut self, clauses: &mut Vec<Clause>) {
        if self.is_verbatim {
            return;
        }
        clauses.retain_mut(|clause| {
            self.marks.assign(clause);
            self.marks[..].clone_into(clause);
            !clause.iter().any(|&lit| self.marks.has(!lit))
        });
    }

    fn spend(&mut self, literals: usize) -> Result<(), TooLarge> {
        self.budget = self.budget.checked_sub(literals).ok_or(TooLarge)?;
        Ok(())
    }
}
