//! Equivalent-literal substitution: the literals on a cycle of implications are all replaced by one of them.
//!
//! The cycles are the graph's strongly connected components, which Tarjan's algorithm finds, here without recursion.
//!
//! After Aspvall, Plass and Tarjan (1979).

use super::dense::Dense;
use super::implications::Implications;
use crate::cnf::{Lit, LitMap};
use crate::engine::Budget;

const UNVISITED: u32 = 0;
const FINISHED: u32 = u32::MAX;

/// Returns how many variables were replaced.
pub(super) fn substitute(
    dense: &mut Dense<'_>,
    graph: &Implications,
    mut budget: Budget<'_>,
) -> usize {
    let mut components = Components {
        lowest: LitMap::new(dense.variables(), UNVISITED),
        ..Components::default()
    };
    for root in Lit::all(dense.variables()) {
        components.explore(graph, root);
    }
    let merge =
        |(lit, root)| (!budget.is_spent(dense.store.ticks())).then(|| dense.merge(root, lit));
    components
        .equivalences
        .into_iter()
        .map_while(merge)
        .flatten()
        .count()
}

struct Visit {
    lit: Lit,
    order: u32,
    next_edge: usize,
}

#[derive(Default)]
struct Components {
    /// The earliest visit that the literal is known to reach, among those whose component is not finished.
    lowest: LitMap<u32>,
    visits: u32,
    path: Vec<Visit>,
    unfinished: Vec<Lit>,
    equivalences: Vec<(Lit, Lit)>,
}

impl Components {
    fn explore(&mut self, graph: &Implications, root: Lit) {
        if self.lowest[root] == UNVISITED {
            self.enter(root);
        }
        while let Some(visit) = self.path.last_mut() {
            let (lit, order) = (visit.lit, visit.order);
            match graph[lit].get(visit.next_edge) {
                Some(edge) if self.lowest[edge.to] == UNVISITED => self.enter(edge.to),
                Some(edge) => {
                    self.lowest[lit] = self.lowest[lit].min(self.lowest[edge.to]);
                    visit.next_edge += 1;
                }
                None => {
                    self.path.pop();
                    if self.lowest[lit] == order {
                        self.finish_component(lit);
                    }
                }
            }
        }
    }

    fn enter(&mut self, lit: Lit) {
        self.visits += 1;
        self.lowest[lit] = self.visits;
        self.path.push(Visit {
            lit,
            order: self.visits,
            next_edge: 0,
        });
        self.unfinished.push(lit);
    }

    fn finish_component(&mut self, root: Lit) {
        while let Some(lit) = self.unfinished.pop() {
            self.lowest[lit] = FINISHED;
            if lit == root {
                break;
            }
            self.equivalences.push((lit, root));
        }
    }
}
