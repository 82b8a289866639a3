//! Probing: a literal whose binary implications contradict each other is false.
//!
//! Implications come in contrapositive pairs, so a probe cannot contradict an earlier one that left it unassigned.
//! Probes therefore pile up without being undone, and one round costs no more than a walk over the graph.
//! A literal that an earlier probe made true cannot fail, and one that it made false waits for the next round.
//!
//! This is the binary backbone of Froleyks, Yu and Biere (FMCAD 2023).

use super::dense::Dense;
use super::implications::Implications;
use crate::cnf::{Lit, LitMap};
use crate::engine::Budget;
use crate::engine::cdcl::store::Store;

const UNREACHED: u32 = u32::MAX;

/// Probes `candidates`, in their order.
pub(super) fn probe(
    dense: &mut Dense<'_>,
    graph: &Implications,
    mut candidates: Vec<Lit>,
    mut budget: Budget<'_>,
) {
    let mut prober = Prober {
        positions: LitMap::new(dense.variables(), UNREACHED),
        reached: Vec::new(),
        accesses: 0,
    };
    while !candidates.is_empty() && !budget.is_spent(dense.store.ticks()) {
        candidates.retain(|&lit| {
            if prober.is_reached(!lit) {
                return true;
            }
            if !prober.is_reached(lit)
                && dense.is_active(lit.var())
                && !budget.is_spent(dense.store.ticks() + Store::TICKS_PER_ACCESS * prober.accesses)
                && let Some(failed) = prober.probe(graph, lit)
            {
                dense.store.add_unit(!failed);
                dense.propagate();
            }
            false
        });
        prober.undo_from(0);
        dense.store.accesses += std::mem::take(&mut prober.accesses) + candidates.len() as u64 / 4;
    }
}

struct Prober {
    positions: LitMap<u32>,
    /// The true literals, each with the position of the one that implied it.
    reached: Vec<(Lit, u32)>,
    accesses: u64,
}

impl Prober {
    fn is_reached(&self, lit: Lit) -> bool {
        self.positions[lit] != UNREACHED
    }

    /// If `root` fails, undoes the probe and returns the failing literal that is nearest to the contradiction.
    fn probe(&mut self, graph: &Implications, root: Lit) -> Option<Lit> {
        let start = self.reached.len();
        self.reach(root, UNREACHED);
        let mut next = start as u32;
        while let Some(&(lit, _)) = self.reached.get(next as usize) {
            self.accesses += 1 + graph[lit].len() as u64 / 8;
            for edge in &graph[lit] {
                if self.is_reached(!edge.to) {
                    let failed = self.common_ancestor(next, self.positions[!edge.to]);
                    self.undo_from(start);
                    return Some(failed);
                } else if !self.is_reached(edge.to) {
                    self.reach(edge.to, next);
                }
            }
            next += 1;
        }
        None
    }

    fn reach(&mut self, lit: Lit, parent: u32) {
        self.positions[lit] = self.reached.len() as u32;
        self.reached.push((lit, parent));
    }

    fn common_ancestor(&self, mut a: u32, mut b: u32) -> Lit {
        while a != b {
            (a, b) = (a.min(b), self.reached[a.max(b) as usize].1);
        }
        self.reached[a as usize].0
    }

    fn undo_from(&mut self, position: usize) {
        for (lit, _) in self.reached.drain(position..) {
            self.positions[lit] = UNREACHED;
        }
    }
}
