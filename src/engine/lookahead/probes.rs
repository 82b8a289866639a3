//! Unit propagation of all probes of all nodes at once.
//!
//! Each literal has a bit for each lane of each node, set where the literal is true. One pass over the clauses
//! carries every lane some steps further. Passes stop after a few, so lanes need not reach a fixed point.
//!
//! Invariants: what is true in a node's base lane is true in all its lanes. Until a lane has a conflict, each of its
//! literals follows by unit propagation from the probe, the node's literals and its forced ones.

use super::clauses::Clauses;
use super::pass::{Pass, Tables};
use super::row::{Isa, NODES, NodeSet, Row};
use super::select::{BASE_LANE, LANES, Selection};
use super::weights::Weights;
use crate::bits::ones;
use crate::cnf::{Lit, LitMap, Var};

const BASE: u32 = 1 << BASE_LANE;

pub(super) struct Probes<I> {
    variables: usize,
    pub(super) selection: Selection<I>,
    pub(super) truth: LitMap<Row<I>>,
    /// The lanes in which a conflict has been seen.
    failed: Row<I>,
    /// The negations of failed probes, in the order in which they were found.
    pub(super) forced: [Vec<Lit>; NODES],
}

impl<I: Isa> Probes<I> {
    pub(super) fn new(variables: usize) -> Self {
        Self {
            variables,
            selection: Selection::new(variables),
            truth: LitMap::new(variables, Row::ZERO),
            failed: Row::ZERO,
            forced: Default::default(),
        }
    }

    /// Gives all lanes their node's literals and its pure ones, and then each lane its probe.
    #[inline(always)]
    pub(super) fn start(&mut self, nodes: NodeSet, weights: &Weights<I>, own_support: f32) {
        self.selection.choose(weights, own_support);
        for lit in Lit::all(self.variables) {
            let pure = weights.occurs(lit) & !weights.occurs(!lit);
            self.truth[lit] = Row::FULL.within(weights.known[lit] | pure);
        }
        for lane in 0..LANES {
            for node in 0..NODES {
                if let Some(probe) = self.selection.probe(node, lane) {
                    self.truth[probe].0[node] |= 1 << lane;
                }
            }
        }
        self.failed = Row::FULL.within(!nodes);
        for list in &mut self.forced {
            list.clear();
        }
    }

    /// Carries every lane some steps further.
    #[inline(always)]
    pub(super) fn propagate(&mut self, clauses: &Clauses) {
        let mut propagation = Propagation(&mut self.truth);
        propagation.pass_over(clauses);
        // Binary clauses are few and carry most implications, so they get a second turn.
        propagation.short::<2>(clauses);
    }

    /// The nodes that have not been refuted.
    #[inline(always)]
    pub(super) fn open_nodes(&self) -> NodeSet {
        !self.failed.overlap(Row::bits(BASE))
    }

    /// Whether the node's base lane has `lit`.
    #[inline(always)]
    pub(super) fn holds(&self, node: usize, lit: Lit) -> bool {
        self.truth[lit].0[node] & BASE != 0
    }

    /// Forces the negation of each probe that has failed since the last call.
    #[inline(always)]
    pub(super) fn force_failures(&mut self) {
        let mut conflicts = Row::ZERO;
        for var in Var::first(self.variables) {
            conflicts = conflicts | self.truth[var.positive()] & self.truth[var.negative()];
        }
        let fresh = conflicts.without(self.failed);
        self.failed = self.failed | fresh;
        for node in ones(fresh.nonzero() & self.open_nodes()) {
            self.force_negations(node, fresh.0[node]);
        }
    }

    #[inline(always)]
    fn force_negations(&mut self, node: usize, mut lanes: u32) {
        while lanes != 0 && self.failed.0[node] & BASE == 0 {
            let probe = self.selection.probe(node, lanes.trailing_zeros() as usize);
            lanes &= lanes - 1;
            if let Some(probe) = probe.filter(|&probe| !self.holds(node, !probe)) {
                self.forced[node].push(!probe);
                self.truth[!probe].0[node] = u32::MAX;
                // Whatever implies a failed literal fails too.
                lanes |= self.truth[probe].0[node] & !self.failed.0[node];
                self.failed.0[node] |= self.truth[probe].0[node];
            }
        }
    }
}

/// A literal becomes true where all others of its clause are false.
struct Propagation<'a, I>(&'a mut LitMap<Row<I>>);

impl<I: Isa> Pass<I> for Propagation<'_, I> {
    const FROM_UNIT: Row<I> = Row::FULL;

    #[inline(always)]
    fn tables(&mut self) -> Tables<'_, I> {
        Tables::negating(self.0)
    }

    #[inline(always)]
    fn combine(a: Row<I>, b: Row<I>) -> Row<I> {
        a & b
    }

    #[inline(always)]
    fn accumulate(total: Row<I>, more: Row<I>) -> Row<I> {
        total | more
    }

    #[inline(always)]
    fn long(&mut self, clause: &[Lit]) {
        let (mut all_false, mut all_but_one_false) = (Row::FULL, Row::FULL);
        for &lit in clause {
            all_but_one_false = all_but_one_false & self.0[!lit] | all_false;
            all_false = all_false & self.0[!lit];
        }
        if all_but_one_false.nonzero() != 0 {
            for &lit in clause {
                self.0[lit] = self.0[lit] | all_but_one_false.without(self.0[!lit]) | all_false;
            }
        }
    }
}
