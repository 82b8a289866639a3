//! Recursive literal weights, for all nodes of a batch at once.
//!
//! A literal's *support* is how much the open clauses need it: each gives the product of its other literals'
//! *doubts*. A true literal has doubt 0 and a false one 1. A free literal's doubt grows with the support of its
//! negation, so a few rounds carry the pressure of short clauses some steps outwards.
//!
//! Invariant: a free literal's doubt is far from both zero and overflow, so its support is zero exactly if no open
//! clause holds it. Pure literals and models are recognised by that.

use super::clauses::Clauses;
use super::options::{Options, Settings};
use super::pass::{Pass, Tables};
use super::row::{Isa, NodeSet, Row};
use crate::cnf::{Lit, LitMap, Var};

/// The least support that an open clause of any length gives.
const LEAST_SUPPORT: f32 = 1e-15;

pub(super) struct Weights<I> {
    variables: usize,
    /// The nodes that had each literal before this look.
    pub(super) known: LitMap<NodeSet>,
    doubt: LitMap<Row<I>>,
    support: LitMap<Row<I>>,
    occurs: LitMap<NodeSet>,
    /// What brings each node's mean support over its free literals to one.
    unit: Row<I>,
}

impl<I: Isa> Weights<I> {
    pub(super) fn new(variables: usize) -> Self {
        let table = || LitMap::new(variables, Row::real(1.0));
        Self {
            variables,
            known: LitMap::new(variables, 0),
            doubt: table(),
            support: table(),
            occurs: LitMap::new(variables, 0),
            unit: Row::real(1.0),
        }
    }

    /// The support of `lit`, relative to the mean.
    #[inline(always)]
    pub(super) fn support(&self, lit: Lit) -> Row<I> {
        self.support[lit] * self.unit
    }

    #[inline(always)]
    pub(super) fn support_at(&self, lit: Lit, node: usize) -> f32 {
        self.support[lit].real_at(node) * self.unit.real_at(node)
    }

    /// The nodes in which `lit` is free, and in an open clause.
    #[inline(always)]
    pub(super) fn occurs(&self, lit: Lit) -> NodeSet {
        self.occurs[lit]
    }

    /// One round: doubts from the supports of the round before, and new supports from those.
    #[inline(always)]
    pub(super) fn refine(&mut self, round: usize, clauses: &Clauses, settings: &Settings) {
        let options = &settings.options;
        if round == 0 {
            for lit in Lit::all(self.variables) {
                self.set_doubt(lit, Row::real(options.first_round * settings.scale));
            }
        } else {
            let scale = if round + 1 == settings.rounds {
                options.last_round * settings.scale
            } else {
                settings.scale
            };
            self.derive_doubts(scale, options);
        }
        Gather {
            doubt: &self.doubt,
            support: &mut self.support,
        }
        .pass_over(clauses);
        self.normalise();
    }

    #[inline(always)]
    fn derive_doubts(&mut self, scale: f32, options: &Options) {
        let (one, cap, unit) = (Row::real(1.0), Row::real(options.cap), self.unit);
        let (floor, square, damping) = (
            Row::real(options.floor),
            Row::real(options.square),
            Row::real(options.damping),
        );
        for var in Var::first(self.variables) {
            let lit = var.positive();
            let (pro, contra) = (
                (self.support[lit] * unit).min(cap),
                (self.support[!lit] * unit).min(cap),
            );
            let factor = Row::real(scale) / (one + (pro + contra) * damping);
            self.set_doubt(lit, (floor + contra * (one + contra * square)) * factor);
            self.set_doubt(!lit, (floor + pro * (one + pro * square)) * factor);
        }
    }

    #[inline(always)]
    fn set_doubt(&mut self, lit: Lit, if_free: Row<I>) {
        self.doubt[lit] = Row::real(1.0)
            .within_else(self.known[!lit], if_free)
            .within(!self.known[lit]);
        self.support[lit] = Row::ZERO;
    }

    #[inline(always)]
    fn normalise(&mut self) {
        let (mut total, mut literals) = (Row::real(LEAST_SUPPORT), Row::real(LEAST_SUPPORT));
        for var in Var::first(self.variables) {
            let free = !(self.known[var.positive()] | self.known[var.negative()]);
            let (positive, negative) = (self.support[var.positive()], self.support[var.negative()]);
            total = total + (positive + negative).within(free);
            self.occurs[var.positive()] = positive.nonzero() & free;
            self.occurs[var.negative()] = negative.nonzero() & free;
            literals = literals + Row::real(2.0).within(free);
        }
        self.unit = literals / total;
    }
}

/// Adds what each clause gives to the support of its literals.
struct Gather<'a, I> {
    doubt: &'a LitMap<Row<I>>,
    support: &'a mut LitMap<Row<I>>,
}

impl<I: Isa> Pass<I> for Gather<'_, I> {
    const FROM_UNIT: Row<I> = Row::real(1.0);

    #[inline(always)]
    fn tables(&mut self) -> Tables<'_, I> {
        Tables::apart(self.doubt, self.support)
    }

    #[inline(always)]
    fn combine(a: Row<I>, b: Row<I>) -> Row<I> {
        a * b
    }

    #[inline(always)]
    fn accumulate(total: Row<I>, more: Row<I>) -> Row<I> {
        total + more
    }

    /// Gives every literal the same, which is near enough for a long clause.
    #[inline(always)]
    fn long(&mut self, clause: &[Lit]) {
        let (mut product, mut open) = (Row::real(1.0), NodeSet::MAX);
        for &lit in clause {
            product = (product * self.doubt[lit])
                .max(Row::real(LEAST_SUPPORT))
                .min(Row::real(1.0));
            open &= self.doubt[lit].nonzero();
        }
        for &lit in clause {
            self.support[lit] = self.support[lit] + product.within(open);
        }
    }
}
