//! Finding a node's counterpart within a large class.
//!
//! The head of a class may be hard to compare with any other member: false, for one, heads all nodes that are rarely
//! true. But counterparts in the two halves of a miter read the same nodes a few gates down, and are easy to compare.

use super::sweeper::Sweeper;
use crate::cnf::{Lit, Var};
use crate::sorting::ColdSort;

/// The cost of a node that is looked at.
const NODE_TICKS: u64 = 25;

impl Sweeper<'_> {
    /// The literals of some earlier members of its class that `node` would be equal to, first those that share most
    /// of the nearest nodes below it. Later members will find `node`.
    pub(super) fn neighbours(&mut self, node: Var, head: Lit) -> Vec<Lit> {
        let (wanted, reach) = (self.options.neighbours, self.options.neighbour_reach);
        if wanted == 0 {
            return Vec::new();
        }
        let (mut near, mut met, mut next) = (vec![node], Vec::new(), 0);
        while let Some(&below) = near.get(next) {
            next += 1;
            self.own_ticks += NODE_TICKS;
            for input in self.graph.gate(below).inputs.iter().take(reach) {
                if near.len() < reach && !near.contains(&input.var()) {
                    near.push(input.var());
                }
            }
            let earlier = self.members_above.insert([head.var(), below], node);
            met.extend(earlier.filter(|&earlier| earlier < node));
        }
        met.sort_unstable();
        let mut votes = Vec::from_iter(met.chunk_by(|a, b| a == b));
        votes.sort_cold_by_key(|votes| votes.len());
        let in_class = |votes: &[Var]| {
            let its_head = self.classes.candidate(votes[0])?;
            (its_head.var() == head.var()).then_some(votes[0].lit(its_head == head))
        };
        votes
            .into_iter()
            .rev()
            .filter_map(in_class)
            .take(wanted)
            .collect()
    }
}
