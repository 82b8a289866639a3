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
    let (mut open, mut decided) = (Frontier::default(), Vec::new());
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
        let mut reports = Vec::new();
        while reports.is_empty() && !stop.is_requested() {
            lookahead.advance(&mut reports);
        }
        let mut statuses = reports.into_iter().map(|report| report.status);
        for mut node in batch {
            match statuses.next() {
                Some(Status::Refuted | Status::Satisfied(_)) => decided.push(node),
                Some(Status::Branch(best)) => {
                    for child in node.branch(best) {
                        open.push(child);
                    }
                }
                Some(Status::Narrowed(literals)) => {
                    node.literals.extend(literals);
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
    let given = distinct(node.all_literals());
    let consistent = given.iter().all(|&lit| propagator.assume(lit));
    if consistent {
        let trail = propagator.trail().iter();
        node.literals
            .extend(trail.filter(|lit| given.binary_search(lit).is_err()));
    }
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
        let mut batch = Vec::<Node>::new();
        while batch.len() < count
            && let Some(next) = self.nodes.last_entry()
            && batch
                .first()
                .is_none_or(|hardest| next.get().work >= hardest.work / 2)
        {
            batch.push(next.remove());
        }
        batch
    }
}
