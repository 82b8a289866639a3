//! Cutting a formula into cubes, by growing the search tree where most work is expected.

use std::collections::BTreeMap;

use super::batch::lookahead;
use super::clauses::Clauses;
use super::options::{Options, Settings};
use super::report::Status;
use super::row::NODES;
use super::tree::Node;
use crate::cnf::{Formula, Lit, Propagator};
use crate::engine::Stop;
use crate::platform::vectors::Vectors;
use crate::sorting::{ColdSort, distinct};

/// About `cubes` conjunctions of decisions, of which every assignment satisfies exactly one.
///
/// No clause of `formula` may name a variable twice. Cubes that look-ahead decides are kept as they are, so an easy
/// formula gives fewer, and so does a request to stop.
pub(crate) fn split(formula: &Formula, cubes: usize, stop: &Stop) -> Vec<Vec<Lit>> {
    let clauses = Clauses::new(formula, Options::DEFAULT.most_sorted_literals);
    let mut lookahead = lookahead(
        &clauses,
        Settings::new(formula, Options::DEFAULT),
        Vectors::widest(),
    );
    let (mut open, mut decided, mut reports) = (Frontier::default(), Vec::new(), Vec::new());
    let mut propagator = Propagator::new(formula);
    open.push(Node::root());
    while !open.nodes.is_empty() && open.nodes.len() + decided.len() < cubes && !stop.is_requested()
    {
        let wanted = cubes - open.nodes.len() - decided.len();
        let mut batch = open.take_hardest(wanted.min(NODES));
        decided.extend(batch.extract_if(.., |node| {
            !stop.is_requested() && !complete(node, &mut propagator)
        }));
        if batch.is_empty() {
            continue;
        }
        lookahead.begin(&batch);
        while reports.is_empty() && !stop.is_requested() {
            lookahead.advance(&mut reports);
        }
        let mut statuses = reports.drain(..).map(|report| report.status);
        for mut node in batch {
            match statuses.next() {
                Some(Status::Refuted | Status::Satisfied(_)) => decided.push(node),
                Some(Status::Branch(best)) => {
                    for child in node.branch(best) {
                        open.push(child);
                    }
                }
                Some(Status::Narrowed(literals)) => {
                    node.extend(&literals);
                    open.push(node);
                }
                None => open.push(node),
            }
        }
    }
    let cube = |node: &Node| Vec::from_iter(node.decisions()).into_iter().rev().collect();
    let mut cubes: Vec<Vec<Lit>> = open.nodes.values().chain(&decided).map(cube).collect();
    cubes.sort_cold();
    cubes
}

/// Gives `node` all literals that follow from its own, and tells whether they are free of conflict. A look carries
/// implications only some steps, and circuits have chains of thousands.
fn complete(node: &mut Node, propagator: &mut Propagator) -> bool {
    propagator.backtrack(0);
    let given = distinct(node.literals());
    let consistent = given.iter().all(|&lit| propagator.assume(lit));
    let mut implied = propagator.trail().to_vec();
    implied.retain(|lit| consistent && given.binary_search(lit).is_err());
    node.extend(&implied);
    consistent
}

/// The open nodes, by their estimated work and then by arrival.
#[derive(Default)]
struct Frontier {
    nodes: BTreeMap<(u64, usize), Node>,
    arrivals: usize,
}

impl Frontier {
    fn push(&mut self, node: Node) {
        self.arrivals += 1;
        self.nodes.insert((node.work, self.arrivals), node);
    }

    /// Up to `count` of the hardest nodes, but none that is easier than the hardest one's children will be.
    fn take_hardest(&mut self, count: usize) -> Vec<Node> {
        let least = self
            .nodes
            .last_key_value()
            .map_or(0, |(_, hardest)| hardest.work / 2);
        let next = || {
            self.nodes
                .last_entry()
                .filter(|entry| entry.get().work >= least)
                .map(|entry| entry.remove())
        };
        std::iter::from_fn(next).take(count).collect()
    }
}
