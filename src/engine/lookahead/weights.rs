//! Recursive literal weights, for all nodes of a batch at once.
//!
//! A literal's *support* is how much the open clauses need it: each gives the product of its other literals'
//! *doubts*. A true literal has doubt 0 and a false one 1. A free literal's doubt grows with the support of its
//! negation, so a few rounds carry the pressure of short clauses some steps outwards.
//!
//! Invariant: a free literal's doubt is far from both zero and overflow, so its support is zero exactly if no open
//! clause holds it. Pure literals and models are recognised by that.

use std::ops::Mul;

use super::clauses::{Clauses, Pass};
use super::row::{Isa, NodeSet, Row, all_but_one};
use super::tuning::Tuning;
use crate::cnf::{Lit, LitMap, Var};

/// The least support that an open clause of any length gives.
const LEAST_SUPPORT: f32 = 1e-15;

pub(super) struct Weights<I> {
    variables: usize,
    doubt: LitMap<Row<I>>,
    support: LitMap<Row<I>>,
    occurs: LitMap<NodeSet>,
    /// What brings each node's mean support over its free literals to one.
    unit: Row<I>,
}

impl<I: Isa> Weights<I> {
    pub(super) fn new(variables: usize) -> Self {
        let table = || LitMap::new(variables, Row::real(1.0));
        Self { variables, doubt: table(), support: table(), occurs: LitMap::new(variables, 0), unit: Row::real(1.0) }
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

    #[inline(always)]
    pub(super) fn reset(&mut self) {
        self.support.as_mut_slice().fill(Row::real(1.0));
        self.unit = Row::real(1.0);
    }

    /// One round: doubts from the supports so far, and new supports from those.
    #[inline(always)]
    pub(super) fn refine(&mut self, clauses: &Clauses, known: &LitMap<NodeSet>, tuning: Tuning) {
        self.derive_doubts(known, tuning);
        clauses.visit(self);
        self.normalise(known);
    }

    #[inline(always)]
    fn derive_doubts(&mut self, known: &LitMap<NodeSet>, tuning: Tuning) {
        let (one, cap, unit) = (Row::real(1.0), Row::real(tuning.cap), self.unit);
        let (floor, linear) = (Row::real(tuning.scale * tuning.floor), Row::real(tuning.scale));
        let (square, resistance) = (Row::real(tuning.scale * tuning.square), Row::real(tuning.resistance));
        for var in Var::first(self.variables) {
            let lits = [var.positive(), var.negative()];
            let support = [(self.support[lits[0]] * unit).min(cap), (self.support[lits[1]] * unit).min(cap)];
            for side in 0..2 {
                let (lit, pro, contra) = (lits[side], support[side], support[1 - side]);
                let doubt = (floor + contra * (linear + contra * square))
                    / (one + pro * resistance + contra * Row::real(tuning.saturation));
                self.doubt[lit] = one.within_else(known[!lit], doubt).within(!known[lit]);
                self.support[lit] = Row::ZERO;
            }
        }
    }

    #[inline(always)]
    fn normalise(&mut self, known: &LitMap<NodeSet>) {
        let (mut total, mut literals) = (Row::real(LEAST_SUPPORT), Row::real(LEAST_SUPPORT));
        for var in Var::first(self.variables) {
            let free = !(known[var.positive()] | known[var.negative()]);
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
impl<I: Isa> Pass for Weights<I> {
    #[inline(always)]
    fn short<const K: usize>(&mut self, clause: [Lit; K]) {
        let mut doubts = [Row::ZERO; K];
        for place in 0..K {
            doubts[place] = self.doubt[clause[place]];
        }
        let products = all_but_one(doubts, Row::real(1.0), Row::mul);
        for place in 0..K {
            self.support[clause[place]] = self.support[clause[place]] + products[place];
        }
    }

    /// Gives every literal the same, which is near enough for a long clause.
    #[inline(always)]
    fn long(&mut self, clause: &[Lit]) {
        let (mut product, mut open) = (Row::real(1.0), NodeSet::MAX);
        for &lit in clause {
            product = (product * self.doubt[lit]).max(Row::real(LEAST_SUPPORT)).min(Row::real(1.0));
            open &= self.doubt[lit].nonzero();
        }
        for &lit in clause {
            self.support[lit] = self.support[lit] + product.within(open);
        }
    }
}
