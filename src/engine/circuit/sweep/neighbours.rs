//! Finding a node's counterpart within a large class.
//!
//! The head of a class may be hard to compare with any other member: false, for one, heads all nodes that are rarely
//! true. But counterparts in the two halves of a miter read the same nodes a few gates down, and are easy to compare.

use rustc_hash::FxHashMap;

use super::graph::Graph;
use crate::cnf::{Lit, Var};
use crate::sorting::ColdSort;

/// The cost of a node that is looked at.
const NODE_TICKS: u64 = 25;

#[derive(Default)]
pub(super) struct Neighbours {
    /// For a head and a node: the latest member above that node that has not been merged.
    pub(super) above: FxHashMap<[Var; 2], Var>,
    below: Vec<Var>,
    pub(super) ticks: u64,
}

impl Neighbours {
    pub(super) fn bytes(&self) -> usize {
        14 * self.above.capacity()
    }

    /// The earlier members that share nodes with `node`, those that share most first. Later members will find `node`.
    /// Of the nodes below it, the nearest `reach` count.
    pub(super) fn enter(&mut self, graph: &Graph, node: Var, head: Lit, reach: usize) -> Vec<Var> {
        self.below.splice(.., [node]);
        let mut met = Vec::new();
        let mut next = 0;
        while let Some(&below) = self.below.get(next) {
            next += 1;
            for input in graph.gate(below).inputs.iter().take(reach) {
                if self.below.len() < reach && !self.below.contains(&input.var()) {
                    self.below.push(input.var());
                }
            }
            let earlier = self.above.insert([head.var(), below], node);
            met.extend(earlier.filter(|&earlier| earlier < node));
        }
        self.ticks += NODE_TICKS * self.below.len() as u64;
        met.sort_unstable();
        let mut votes: Vec<&[Var]> = met.chunk_by(|a, b| a == b).collect();
        votes.sort_cold_by_key(|votes| votes.len());
        votes.iter().rev().map(|votes| votes[0]).collect()
    }
}
