//! Pre-selection: which literals are worth a probe, for all nodes of a batch at once.
//!
//! A word has 32 lanes. Lane 0 assumes nothing, and so holds the node's own assignment. Pairs of lanes try both
//! sides of the variables that may be branched on. The other lanes try single literals that are likely to fail.

use std::ops::Range;

use super::row::{Isa, Row};
use super::weights::Weights;
use crate::cnf::{Lit, Var};

pub(super) const LANES: usize = 32;
pub(super) const BASE_LANE: usize = 0;

/// Variables are dealt into groups and ranked within each, which is cheaper than one ranking and nearly as good.
const PAIR_GROUPS: usize = 2;
const PAIRS_IN_GROUP: usize = 2;
const SINGLE_GROUPS: usize = 4;
const SINGLES_IN_GROUP: usize = 6;

/// An even lane of these and the next one have opposite probes.
pub(super) const PAIRED_LANES: Range<usize> = 2..2 + 2 * PAIR_GROUPS * PAIRS_IN_GROUP;

/// Set in every key that names a literal. Beneath it come the merit's leading bits, and then the literal.
const PRESENT: u32 = 1 << 31;

/// The literal that each lane of each node assumes.
pub(super) struct Selection<I> {
    keys: [Row<I>; LANES],
    literal_bits: u32,
    variables: usize,
}

impl<I: Isa> Selection<I> {
    pub(super) fn new(variables: usize) -> Self {
        Self {
            keys: [Row::ZERO; LANES],
            literal_bits: (2 * variables).next_power_of_two() as u32 - 1,
            variables,
        }
    }

    #[inline(always)]
    pub(super) fn probe(&self, node: usize, lane: usize) -> Option<Lit> {
        let key = self.keys[lane].0[node];
        (key & PRESENT != 0).then_some(Lit::from_code(key & self.literal_bits))
    }

    /// Whether some variable of `node` occurs with both signs.
    pub(super) fn has_candidate(&self, node: usize) -> bool {
        PAIRED_LANES
            .into_iter()
            .any(|lane| self.probe(node, lane).is_some())
    }

    /// Picks among the variables that occur with both signs.
    #[inline(always)]
    pub(super) fn choose(&mut self, weights: &Weights<I>, own_support: f32) {
        let mut last_pairs = [Row::ZERO; PAIR_GROUPS];
        for (group, last_pair) in last_pairs.iter_mut().enumerate() {
            *last_pair = self.choose_pairs(group, weights);
        }
        for group in 0..SINGLE_GROUPS {
            self.choose_singles(
                group,
                last_pairs[group % PAIR_GROUPS],
                weights,
                Row::real(own_support),
            );
        }
    }

    /// Returns the least key that was chosen.
    #[inline(always)]
    fn choose_pairs(&mut self, group: usize, weights: &Weights<I>) -> Row<I> {
        let mut best = [Row::ZERO; PAIRS_IN_GROUP];
        for index in (group..self.variables).step_by(PAIR_GROUPS) {
            insert(&mut best, self.pair_key(Var::new(index), weights));
        }
        for (rank, &key) in best.iter().enumerate() {
            let lane = PAIRED_LANES.start + 2 * (group * PAIRS_IN_GROUP + rank);
            (self.keys[lane], self.keys[lane + 1]) = (key, key | Row::bits(1));
        }
        best[PAIRS_IN_GROUP - 1]
    }

    #[inline(always)]
    fn choose_singles(
        &mut self,
        group: usize,
        last_pair: Row<I>,
        weights: &Weights<I>,
        share: Row<I>,
    ) {
        let mut best = [Row::ZERO; SINGLES_IN_GROUP];
        for index in (group..self.variables).step_by(SINGLE_GROUPS) {
            let lit = Var::new(index).positive();
            let pair_key = self.pair_key(lit.var(), weights);
            let below_the_pairs = last_pair.max(pair_key).without(pair_key).nonzero();
            let (pro, contra) = (weights.support(lit), weights.support(!lit));
            let key = self
                .key(contra + pro * share, lit)
                .max(self.key(pro + contra * share, !lit));
            insert(&mut best, key.within(below_the_pairs & pair_key.nonzero()));
        }
        for (rank, &key) in best.iter().enumerate() {
            match PAIRED_LANES.end + rank * SINGLE_GROUPS + group {
                lane @ ..LANES => self.keys[lane] = key,
                LANES => self.keys[BASE_LANE + 1] = key,
                _ => {}
            }
        }
    }

    #[inline(always)]
    fn pair_key(&self, var: Var, weights: &Weights<I>) -> Row<I> {
        let merit = weights.support(var.positive()) * weights.support(var.negative());
        self.key(merit, var.positive())
            .within(weights.occurs(var.positive()) & weights.occurs(var.negative()))
    }

    #[inline(always)]
    fn key(&self, merit: Row<I>, lit: Lit) -> Row<I> {
        merit.without(Row::bits(self.literal_bits)) | Row::bits(PRESENT | lit.code())
    }
}

/// Puts `key` in its place among the greatest so far.
#[inline(always)]
fn insert<I: Isa, const N: usize>(best: &mut [Row<I>; N], mut key: Row<I>) {
    for held in best {
        (*held, key) = (held.max(key), held.min(key));
    }
}
