//! Candidates for equivalence: the nodes that have agreed, up to negation, on every pattern simulated so far.
//!
//! Invariant: each simulated node names the *head* of its class, the earliest simulated member.

use rustc_hash::FxHashMap;

use super::graph::Graph;
use crate::bits::{combine, first, mask};
use crate::cnf::{Lit, Var, VarMap};
use crate::engine::circuit::FALSE;

/// A node's values under the patterns of one round, a bit each. More would crowd the caches on large circuits.
pub(super) type Signature = [u64; 4];
pub(super) const PATTERNS: usize = 8 * size_of::<Signature>();

/// The cost of a node, of each literal that is read for it, and of moving it to another class.
const NODE_TICKS: u64 = 6;
const LITERAL_TICKS: u64 = 2;
const MOVING_TICKS: u64 = 25;

#[derive(Default)]
pub(super) struct Classes {
    /// The caller sets those of the inputs before each round.
    pub(super) signatures: VarMap<Signature>,
    /// The nodes that are simulated, in ascending order, and the inputs among them.
    pub(super) nodes: Vec<Var>,
    pub(super) inputs: Vec<Var>,
    heads: VarMap<Lit>,
    /// The new head for each hash of an old head and a way to differ from it.
    new_heads: FxHashMap<u64, Lit>,
    /// A pattern of the last round that made the latest new class.
    pub(super) splitting_pattern: Option<usize>,
    pub(super) rounds: u64,
    pub(super) ticks: u64,
}

impl Classes {
    pub(super) fn new(nodes: usize) -> Self {
        Self {
            signatures: VarMap::new(nodes, Signature::default()),
            heads: VarMap::new(nodes, FALSE),
            ..Self::default()
        }
    }

    /// The earliest literal that `node` may be equal to, unless that is itself.
    #[inline]
    pub(super) fn candidate(&self, node: Var) -> Option<Lit> {
        Some(self.heads[node]).filter(|head| head.var() != node)
    }

    #[inline]
    pub(super) fn signature(&self, lit: Lit) -> Signature {
        let flip = mask(!lit.is_positive());
        self.signatures[lit.var()].map(|word| word ^ flip)
    }

    /// Computes the signature of `node` from those of earlier ones.
    #[inline]
    pub(super) fn evaluate(&mut self, graph: &Graph, node: Var) {
        if graph.is_replaced(node) {
            self.signatures[node] = self.signature(graph.representative(node.positive()));
            return;
        }
        let gate = graph.gate(node);
        let and = |all: Signature, lit| combine(all, self.signature(lit), |a, b| a & b);
        let mut literals = gate.inputs.len();
        let value = match *gate.inputs {
            [] => return,
            [a, b] if gate.is_and() => and(self.signature(a), b),
            _ if gate.is_and() => gate.inputs.iter().copied().fold([u64::MAX; _], and),
            _ => {
                let true_cubes = gate.cubes.iter().rev().take_while(|cube| cube.output);
                true_cubes.fold([0; _], |any, &cube| {
                    literals += cube.care.count_ones() as usize;
                    let within = gate.literals(cube).fold([u64::MAX; _], and);
                    combine(any, within, |a, b| a | b)
                })
            }
        };
        let flip = mask(!gate.output.is_positive());
        self.signatures[node] = value.map(|word| word ^ flip);
        self.ticks += LITERAL_TICKS * literals as u64;
    }

    /// Simulates a round, and splits the classes. Returns how many classes are new.
    pub(super) fn refine(&mut self, graph: &Graph) -> usize {
        self.splitting_pattern = None;
        for place in 0..self.nodes.len() {
            let node = self.nodes[place];
            self.evaluate(graph, node);
            if self.rounds == 0 {
                self.heads[node] = FALSE.negated_if(self.signatures[node][0] & 1 == 1);
            }
            let Some(head) = self.candidate(node) else {
                continue;
            };
            let difference = combine(self.signatures[node], self.signature(head), |a, b| a ^ b);
            if difference != Signature::default() {
                let entry = self.new_heads.entry(hash(head.var(), difference));
                let new_head = entry.or_insert_with(|| {
                    self.splitting_pattern = first(&difference);
                    node.with_sign_of(head)
                });
                self.heads[node] = new_head.negated_like(head);
                self.ticks += MOVING_TICKS;
            }
        }
        self.ticks += NODE_TICKS * self.nodes.len() as u64;
        self.rounds += 1;
        std::mem::take(&mut self.new_heads).len()
    }

    /// From now on only the nodes that the goal depends on are simulated. Classes that lose their head get another.
    pub(super) fn restrict_to_cone_of_goal(&mut self, graph: &Graph) {
        let is_kept = graph.cone_of_goal();
        self.nodes = Var::first(graph.len())
            .filter(|&node| is_kept[node])
            .collect();
        let is_input = |node: &Var| graph.gate(*node).inputs.is_empty();
        self.inputs = self.nodes[1..].iter().copied().filter(is_input).collect();
        for &node in &self.nodes {
            let head = self.heads[node];
            if !is_kept[head.var()] {
                // A head that has left points to its successor.
                if self.candidate(head.var()).is_none() {
                    self.heads[head.var()] = node.with_sign_of(head);
                }
                self.heads[node] = self.heads[head.var()].negated_like(head);
            }
        }
    }
}

/// Differences often have a single bit, so the high half of each product is folded back in.
fn hash(head: Var, difference: Signature) -> u64 {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    let mix = |state: u64, word: u64| {
        let product = u128::from(state ^ word) * u128::from(GOLDEN_RATIO);
        (product >> 64) as u64 ^ product as u64
    };
    let seed = mix(GOLDEN_RATIO, head.index() as u64);
    difference.into_iter().fold(seed, mix)
}
