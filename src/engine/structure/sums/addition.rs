//! Deriving the diagram of a sum from those of its two operands.
//!
//! All diagrams are walked down together. Each combination of nodes that is met gets the lemma that the operands' nodes
//! imply the sum's, which follows from the lemmas of the two combinations below it.

use std::cmp::Reverse;

use super::constraint::Place;
use super::diagram::{Diagram, FALSE_NODE, LEAVES, Node, NodeId, TRUE_NODE};
use crate::cnf::Lit;
use crate::engine::structure::derivation::{Derivation, TRUE};
use crate::engine::{Budget, Budgeted};
use crate::sorting::ColdSort;

/// A short clause that is added along with the operands: two literals of one group, or else `unless`.
pub(super) struct Join {
    pub(super) group: u32,
    /// In the order of their variables.
    pub(super) lits: [Lit; 2],
    /// A literal of the group's newest variable.
    pub(super) unless: Option<Lit>,
}

/// A node of each operand, of the joins, and of the sum.
type Combination = [NodeId; 4];
const SUM: usize = 3;

/// Derives `sum`, and tells whether it does follow from the `operands` and the `joins`, whose groups ascend.
pub(super) fn derive(
    operands: [&Diagram; 2],
    joins: &[Join],
    sum: &mut Diagram,
    derivation: &mut Derivation,
    budget: &mut Budget,
) -> Budgeted<bool> {
    let start = derivation.position();
    // Joins lose some of the count, so the same nodes of the operands would meet many of the sum.
    let keeps_strongest = !joins.is_empty();
    if keeps_strongest {
        sum.order_nodes(derivation);
    }
    let diagrams = [operands[0], operands[1], &conjunction(joins), sum];
    let nodes = |ids: Combination| std::array::from_fn::<_, 4, _>(|at| diagrams[at].node(ids[at]));
    let is_open = |ids: &Combination| ids[SUM] != TRUE_NODE && !ids[..SUM].contains(&FALSE_NODE);
    let first_place = |ids: &Combination| nodes(*ids).iter().map(|node| node.place).min();

    let mut lemmas = Vec::new();
    let mut layer = Vec::from_iter(Some(diagrams.map(|diagram| diagram.root)).filter(is_open));
    while let Some(place) = layer.iter().filter_map(first_place).min() {
        if place == LEAVES {
            return Ok(false);
        }
        budget.spend(100 + 300 * layer.len())?;
        for ids in std::mem::take(&mut layer) {
            let nodes = nodes(ids);
            if nodes.iter().all(|node| node.place != place) {
                layer.push(ids);
                continue;
            }
            let below = |value: usize| -> Combination {
                std::array::from_fn(|at| {
                    if nodes[at].place == place {
                        nodes[at].children[value]
                    } else {
                        ids[at]
                    }
                })
            };
            let before = layer.len();
            layer.extend([below(0), below(1)].into_iter().filter(is_open));
            // A branch that is closed at once gives the variable its other value by propagation.
            let case = (layer.len() == before + 2).then_some(place.var.positive());
            let [a, b, joined, sum] = nodes.map(|node| node.lit);
            lemmas.push(([sum, !a, !b, !joined], case));
        }
        layer.sort_cold_by_key(|&[a, b, joined, id]| (a, b, joined, Reverse(sum.node(id).need)));
        layer.dedup_by(|later, kept| {
            later == kept || keeps_strongest && later[..SUM] == kept[..SUM]
        });
    }
    for (lemma, case) in lemmas.into_iter().rev() {
        match case {
            Some(case) => derivation.add_by_cases(&lemma, case),
            None => derivation.add(lemma),
        }
    }
    sum.conclude(start, derivation);
    Ok(true)
}

/// The diagram of all `joins` together. It needs no new variables: a node is known by the literal that leads to it.
fn conjunction(joins: &[Join]) -> Diagram {
    let mut diagram = Diagram::trivial();
    for &Join {
        group,
        lits,
        unless,
    } in joins.iter().rev()
    {
        let (satisfied, mut otherwise) = (diagram.root, FALSE_NODE);
        let tests = [(lits[1], !lits[0]), (lits[0], TRUE)];
        for (tested, lit) in unless.map(|last| (last, last)).into_iter().chain(tests) {
            let mut children = [otherwise; 2];
            children[usize::from(tested.is_positive())] = satisfied;
            let var = tested.var();
            otherwise = diagram.push(Node {
                lit,
                place: Place { group, var },
                children,
                need: 0,
            });
        }
        diagram.root = otherwise;
    }
    diagram
}
