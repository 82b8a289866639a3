//! The decision diagram of a constraint. A node says that the terms from some place on make up what is still needed.
//!
//! Invariant: an edge leads to the next term's place or to a leaf, and the nodes of a place are sorted by their need.

use std::ops::Range;

use super::constraint::{Constraint, Place};
use crate::cnf::{Lit, Var};
use crate::engine::structure::derivation::{Derivation, TRUE};
use crate::engine::{Budget, Budgeted};
use crate::sorting::ColdSort;

pub(super) type NodeId = u32;
pub(super) const TRUE_NODE: NodeId = 0;
pub(super) const FALSE_NODE: NodeId = 1;
/// The place of the two leaves, after all others.
pub(super) const LEAVES: Place = Place {
    group: u32::MAX,
    var: Var::new(0),
};

#[derive(Clone, Copy)]
pub(super) struct Node {
    /// Stands for the node in the proof.
    pub(super) lit: Lit,
    pub(super) place: Place,
    /// For the variable's being false, and true.
    pub(super) children: [NodeId; 2],
    pub(super) need: i64,
}

impl Node {
    /// Where `lit`, which is of its variable, leads.
    pub(super) fn child(&self, lit: Lit) -> NodeId {
        self.children[usize::from(lit.is_positive())]
    }
}

pub(super) struct Diagram {
    nodes: Vec<Node>,
    pub(super) root: NodeId,
    /// The lemmas that define the nodes.
    pub(super) definitions: Range<usize>,
}

impl Diagram {
    /// Just the leaves, and true.
    pub(super) fn trivial() -> Self {
        let leaf = |lit, id, need| Node {
            lit,
            place: LEAVES,
            children: [id; 2],
            need,
        };
        Self {
            nodes: vec![
                leaf(TRUE, TRUE_NODE, i64::MIN),
                leaf(!TRUE, FALSE_NODE, i64::MAX),
            ],
            root: TRUE_NODE,
            definitions: 0..0,
        }
    }

    /// Defines the nodes of `constraint`, from the leaves up.
    pub(super) fn new(
        constraint: &Constraint,
        derivation: &mut Derivation,
        budget: &mut Budget,
    ) -> Budgeted<Self> {
        let levels = levels(constraint, budget)?;
        let (mut diagram, start) = (Self::trivial(), derivation.position());
        let mut below = Vec::new();
        for (at, &(place, weight)) in constraint.terms.iter().enumerate().rev() {
            let mut ids: Vec<NodeId> = Vec::new();
            for &need in &levels[at].needs {
                let children = [need, constraint.reduced(need - weight)];
                let children = children.map(|need| levels[at + 1].node(need, &below));
                let [low, high] = children.map(|child| diagram.node(child).lit);
                let lit = match (children, ids.first()) {
                    ([only, other], _) if only == other => {
                        ids.push(only);
                        continue;
                    }
                    _ if low.var() == TRUE.var() && high == !low => place.var.lit(high == TRUE),
                    (_, Some(&even)) if constraint.modulus == Some(2) => !diagram.node(even).lit,
                    _ => derivation.define(place.var.positive(), high, low),
                };
                ids.push(diagram.push(Node {
                    lit,
                    place,
                    children,
                    need,
                }));
            }
            below = ids;
        }
        diagram.root = levels[0].node(constraint.bound, &below);
        diagram.definitions = start..derivation.position();
        Ok(diagram)
    }

    pub(super) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }

    pub(super) fn push(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() as NodeId - 1
    }

    /// All but the leaves, children before parents.
    pub(super) fn inner_nodes(&self) -> &[Node] {
        &self.nodes[2..]
    }

    /// The literal of the node's variable that leaves more to do.
    pub(super) fn harder_value(&self, node: &Node) -> Lit {
        let [low, high] = node.children.map(|child| self.node(child).need);
        node.place.var.lit(high > low)
    }

    /// Derives that each node of an inequality implies the one beside it that needs less.
    pub(super) fn order_nodes(&self, derivation: &mut Derivation) {
        for pair in self.inner_nodes().windows(2) {
            if pair[0].place == pair[1].place {
                derivation.add_by_cases(&[pair[0].lit, !pair[1].lit], pair[0].place.var.positive());
            }
        }
    }

    /// Adds the root as a unit, which the lemmas from `start` on have prepared, and deletes those.
    pub(super) fn conclude(&mut self, start: usize, derivation: &mut Derivation) {
        if self.node(self.root).place == LEAVES {
            return;
        }
        let root = std::mem::replace(&mut self.nodes[self.root as usize].lit, TRUE);
        let mut end = derivation.position();
        if end > start && derivation.lemmas.clause(end - 1) == [root] {
            end -= 1;
        } else {
            derivation.add([root]);
        }
        derivation.delete(start..end);
    }

    /// Whether falsifying `clause` leads from the root to the false leaf.
    pub(super) fn implies(&self, clause: &[Lit]) -> bool {
        let mut node = self.node(self.root);
        while node.place != LEAVES {
            let Some(&lit) = clause.iter().find(|lit| lit.var() == node.place.var) else {
                return false;
            };
            node = self.node(node.child(!lit));
        }
        node.lit != TRUE
    }
}

/// What the terms from some place on may be asked for.
struct Level {
    /// The needs that some values of those terms meet and others may not, sorted.
    needs: Vec<i64>,
    /// Any other need is always met up to this one, and never beyond it.
    least: i64,
}

impl Level {
    fn node(&self, need: i64, ids: &[NodeId]) -> NodeId {
        match self.needs.binary_search(&need) {
            Ok(at) => ids[at],
            Err(_) if need <= self.least => TRUE_NODE,
            Err(_) => FALSE_NODE,
        }
    }
}

/// A level for each term, and one without needs for the end.
fn levels(constraint: &Constraint, budget: &mut Budget) -> Budgeted<Vec<Level>> {
    let weights = constraint.terms.iter().map(|&(_, weight)| weight);
    let mut least: i64 = weights.clone().map(|weight| weight.min(0)).sum();
    let mut most: i64 = weights.clone().map(|weight| weight.max(0)).sum();
    let (mut levels, mut needs) = (Vec::new(), vec![constraint.bound]);
    for weight in weights {
        needs.retain(|&need| constraint.modulus.is_some() || least < need && need <= most);
        needs.sort_cold();
        needs.dedup();
        budget.spend(100 + 600 * needs.len())?;
        levels.push(Level {
            needs: needs.clone(),
            least,
        });
        for at in 0..needs.len() {
            needs.push(constraint.reduced(needs[at] - weight));
        }
        least -= weight.min(0);
        most -= weight.max(0);
    }
    needs.clear();
    levels.push(Level { needs, least });
    Ok(levels)
}
