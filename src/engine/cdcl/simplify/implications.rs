//! The binary clauses as a graph on literals, in which `a | b` is the two edges `~a -> b` and `~b -> a`.
//!
//! The graph is a snapshot. What follows from it stays true while the store changes.

use super::dense::Dense;
use crate::cnf::{Lit, LitMap};
use crate::engine::cdcl::store::{ClauseRef, Lists};

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) to: Lit,
    pub(super) clause: ClauseRef,
}

impl Default for Edge {
    fn default() -> Self {
        Self {
            to: Lit::FILLER,
            clause: ClauseRef::default(),
        }
    }
}

pub(super) type Implications = Lists<Edge>;

pub(super) fn implications(dense: &mut Dense<'_>) -> Implications {
    let arena = &dense.store.arena;
    let binaries: Vec<_> = arena
        .irredundant()
        .filter(|&clause| arena.lits(clause).len() == 2)
        .collect();
    let lits = binaries.iter().flat_map(|&clause| arena.lits(clause));
    let counts = LitMap::counting(dense.variables(), lits.map(|&lit| !lit));
    let mut graph = Lists::with_capacities(&counts);
    for &clause in &binaries {
        let lits = arena.lits(clause);
        for (other, to) in [(lits[0], lits[1]), (lits[1], lits[0])] {
            graph.push(!other, Edge { to, clause });
        }
    }
    dense.store.accesses += (binaries.len() + arena.words() / 16) as u64;
    graph
}
