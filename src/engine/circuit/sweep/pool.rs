//! What the members of a team tell one another about the pairs that are hard.
//!
//! Each member sweeps a copy of the same graph, and so does the easy pairs for itself. A hard pair goes to the member
//! that comes to it first, while the others pass on to pairs that do not depend on it.
//! Invariant: an equivalence is in the team's log before it is in the pool.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashMap;

use super::solver::Comparison;
use crate::cnf::{Formula, Lit, Var};
use crate::platform::lock;

#[derive(Clone, Copy)]
pub(super) enum Claim {
    /// A member has tried the node with this effort, or is trying.
    Tried(u8),
    Equal(Lit),
}

#[derive(Default)]
pub(super) struct Pool {
    claims: Mutex<FxHashMap<Var, Claim>>,
    counterexamples: Mutex<Formula>,
    is_closed: AtomicBool,
}

impl Pool {
    /// Whether there are hard pairs, and the sweep is worth more threads.
    pub(super) fn has_claims(&self) -> bool {
        !lock(&self.claims).is_empty()
    }

    /// Whether the first member has left.
    pub(super) fn is_closed(&self) -> bool {
        self.is_closed.load(Ordering::Relaxed)
    }

    pub(super) fn close(&self) {
        self.is_closed.store(true, Ordering::Relaxed);
    }

    /// Claims an attempt on `node`, or returns the claim that makes it needless.
    pub(super) fn claim(&self, node: Var, effort: u8) -> Option<Claim> {
        let mut claims = lock(&self.claims);
        let claim = claims.entry(node).or_insert(Claim::Tried(0));
        match *claim {
            Claim::Tried(less) if less < effort => *claim = Claim::Tried(effort),
            claim => return Some(claim),
        }
        None
    }

    pub(super) fn record(&self, node: Var, comparison: &Comparison) {
        match comparison {
            Comparison::Equal(equal) => _ = lock(&self.claims).insert(node, Claim::Equal(*equal)),
            // The node gets another head by this, so it may be claimed anew.
            Comparison::Counterexample(lits) => {
                lock(&self.counterexamples).add_clause(lits);
                lock(&self.claims).remove(&node);
            }
            Comparison::Nothing => {}
        }
    }

    /// Copies the counterexamples after the first `seen` to `new`, and returns how many there are in all.
    pub(super) fn counterexamples_since(&self, seen: usize, new: &mut Formula) -> usize {
        let counterexamples = lock(&self.counterexamples);
        new.add_clauses(counterexamples.clauses().skip(seen));
        counterexamples.clause_count()
    }
}
