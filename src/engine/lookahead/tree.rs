//! The search tree, and the proof that grows with it.
//!
//! Only open nodes and their ancestors exist. A node holds just the literals that it adds to its parent, so any
//! member can take it up. Every lemma is a clause that holds the negations of a node's decisions. It is deleted
//! when that node closes, which the last of its two children brings about.
//!
//! Pure literals are not logged: no open clause holds their negations, so no lemma rests on them.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};

use super::report::{Side, Sides};
use super::row::{NODES, NodeSet};
use crate::cnf::{Lit, LitMap};
use crate::proof::ProofWriter;
use crate::sorting::ColdSort;

/// The estimated work of the whole tree. Each node's estimate is the sum of its children's.
pub(super) const WHOLE: u64 = 1 << 62;

#[derive(Default)]
pub(super) struct Node {
    parent: Option<Arc<Fork>>,
    /// `None` only at the root.
    decision: Option<Lit>,
    pub(super) depth: usize,
    /// What it adds to the literals of its parent.
    pub(super) literals: Vec<Lit>,
    /// The literals that the proof has as consequences of this node's decisions.
    lemmas: Vec<Lit>,
    pub(super) work: u64,
}

/// A node that has been branched on.
struct Fork {
    node: Node,
    open_children: AtomicU8,
    /// Whether several members may have worked beneath it. If so, this holds for its ancestors too.
    shared: AtomicBool,
}

impl Node {
    pub(super) fn root() -> Self {
        let mut root = Self::default();
        root.work = WHOLE;
        root
    }

    /// The open nodes of a tree in which `refuted` are closed, each a path of decisions from the root. They
    /// share the whole work. A path that does not fit the others is searched again.
    pub(super) fn beside(refuted: Vec<&[Lit]>) -> Vec<Self> {
        let (mut open, mut closed, mut waiting) =
            (Vec::new(), Vec::new(), vec![(Self::root(), refuted)]);
        while let Some((node, paths)) = waiting.pop() {
            let depth = node.depth;
            if paths.iter().any(|path| path.len() == depth) {
                closed.push(node);
            } else if let Some(lit) = paths.first().map(|path| path[depth]) {
                for child in node.branch(Side::both_of(lit)) {
                    let beneath = paths
                        .iter()
                        .filter(|path| Some(path[depth]) == child.decision);
                    let beneath = beneath.copied().collect();
                    waiting.push((child, beneath));
                }
            } else {
                open.push(node);
            }
        }
        if closed
            .iter()
            .any(|node| node.close(&mut ProofWriter::default()))
        {
            return vec![Self::root()];
        }
        let left: u128 = open.iter().map(|node| u128::from(node.work)).sum();
        for node in &mut open {
            node.work = (u128::from(node.work) * u128::from(WHOLE) / left.max(1)) as u64;
        }
        open.sort_cold_by_key(|node| node.depth);
        open
    }

    /// The paths of decisions to the closed siblings of this open node and of its ancestors.
    pub(super) fn refuted_siblings(&self) -> impl Iterator<Item = Vec<Lit>> {
        let is_last = |fork: &Arc<Fork>| fork.open_children.load(Ordering::Acquire) == 1;
        self.lineage()
            .filter(move |node| node.parent.as_ref().is_some_and(is_last))
            .map(|node| {
                let mut path = Vec::from_iter(node.decisions());
                path[0] = !path[0];
                path.reverse();
                path
            })
    }

    /// This node and its ancestors, from here up.
    fn lineage(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |node| {
            node.parent.as_ref().map(|fork| &fork.node)
        })
    }

    pub(super) fn all_literals(&self) -> impl Iterator<Item = Lit> {
        self.lineage().flat_map(|node| &node.literals).copied()
    }

    /// From the latest to the first.
    pub(super) fn decisions(&self) -> impl Iterator<Item = Lit> {
        self.lineage().filter_map(|node| node.decision)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Fork>() + size_of_val(&*self.literals) + size_of_val(&*self.lemmas)
    }

    /// Makes `known` say which of the `nodes` have each literal. Places without a node repeat the first.
    /// Neighbours are mostly close relatives, and an ancestor that they share is marked once.
    pub(super) fn mark_literals(nodes: &[Self], known: &mut LitMap<NodeSet>) {
        known.fill(0);
        let mut climbers: Vec<(_, NodeSet)> = (0..NODES)
            .map(|at| (nodes.get(at).unwrap_or(&nodes[0]), 1 << at))
            .collect();
        for depth in (0..=nodes.iter().map(|node| node.depth).max().unwrap_or(0)).rev() {
            for (node, set) in climbers.iter_mut().filter(|(node, _)| node.depth == depth) {
                for &lit in &node.literals {
                    known[lit] |= *set;
                }
                *node = node.parent.as_ref().map_or(node, |fork| &fork.node);
            }
            climbers.dedup_by(|later, earlier| {
                let met = std::ptr::eq(later.0, earlier.0);
                earlier.1 |= if met { later.1 } else { 0 };
                met
            });
        }
    }

    /// Logs that the node implies these literals.
    pub(super) fn justify(&mut self, forced: &[Lit], proof: &mut ProofWriter) {
        if proof.is_on() {
            for &lit in forced {
                proof.add(self.clause(Some(lit)));
            }
            self.lemmas.extend(forced);
        }
    }

    /// The clause that says: under this node's decisions, `consequence` is true. Without one, they are refuted.
    fn clause(&self, consequence: Option<Lit>) -> impl Iterator<Item = Lit> {
        consequence
            .into_iter()
            .chain(self.decisions().map(|decision| !decision))
    }

    pub(super) fn branch(self, [first, second]: Sides) -> [Self; 2] {
        let (work, depth) = (self.work, self.depth + 1);
        let first_work = work.min((work as f64 * f64::from(first.share)) as u64);
        let fork = Arc::new(Fork {
            node: self,
            open_children: AtomicU8::new(2),
            shared: AtomicBool::new(false),
        });
        [(first, first_work), (second, work - first_work)].map(|(side, work)| Self {
            parent: Some(Arc::clone(&fork)),
            decision: Some(side.decision),
            depth,
            literals: side.implied,
            lemmas: Vec::new(),
            work,
        })
    }

    /// Prepares for another member to take the node.
    pub(super) fn share(&self, proof: &mut ProofWriter) {
        proof.flush();
        for fork in self.lineage().filter_map(|node| node.parent.as_ref()) {
            if fork.shared.swap(true, Ordering::Relaxed) {
                break;
            }
        }
    }

    /// Records that the node is refuted, as is each ancestor that waited only for it. Tells whether the root is.
    pub(super) fn close(&self, proof: &mut ProofWriter) -> bool {
        let mut node = self;
        let mut branched_on: Option<Lit> = None;
        while let Some(parent) = &node.parent {
            proof.add(node.clause(None));
            for &lit in &node.lemmas {
                proof.delete(node.clause(Some(lit)));
            }
            if let Some(lit) = branched_on {
                proof.delete(node.clause(Some(lit)));
                proof.delete(node.clause(Some(!lit)));
            }
            if parent.shared.load(Ordering::Relaxed) {
                proof.flush();
            }
            if parent.open_children.fetch_sub(1, Ordering::AcqRel) > 1 {
                return false;
            }
            (node, branched_on) = (&parent.node, node.decision);
        }
        true
    }
}

/// Frees ancestors in a loop, since recursion would overflow the stack on a deep tree.
impl Drop for Node {
    fn drop(&mut self) {
        let mut parent = self.parent.take();
        while let Some(mut fork) = parent.and_then(Arc::into_inner) {
            parent = fork.node.parent.take();
        }
    }
}
