//! Equivalent-literal substitution: the literals on a cycle of implications are all replaced by one of them.

use super::dense::Dense;
use super::implications::Implications;
use crate::cnf::equivalent_pairs;
use crate::engine::Budget;

/// Returns how many variables were replaced.
pub(super) fn substitute(
    dense: &mut Dense<'_>,
    graph: &Implications,
    mut budget: Budget<'_>,
) -> usize {
    let mut replaced = 0;
    for (lit, root) in equivalent_pairs(dense.variables(), |lit| {
        graph[lit].iter().map(|edge| edge.to)
    }) {
        if budget.is_spent(dense.store.ticks()) {
            break;
        }
        replaced += usize::from(dense.merge(root, lit).is_some());
    }
    dense.restore_long_clauses();
    replaced
}
