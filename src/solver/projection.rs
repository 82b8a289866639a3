//! The variables that a list of models shows, as ranges, so that a huge header costs no memory.

use std::ops::Range;

use crate::cnf::Var;
use crate::sorting::sort_by_rank;

/// Indices of variables. Invariant: the ranges ascend, and do not touch.
#[derive(Default)]
pub(crate) struct Projection(Vec<Range<usize>>);

impl Projection {
    pub(crate) fn variables(&self) -> impl Iterator<Item = Var> {
        self.0.iter().cloned().flatten().map(Var::new)
    }

    pub(super) fn count(&self) -> usize {
        self.0.iter().map(Range::len).sum()
    }

    pub(super) fn contains(&self, var: Var) -> bool {
        let next = self.0.partition_point(|range| range.end <= var.index());
        self.0
            .get(next)
            .is_some_and(|range| range.contains(&var.index()))
    }
}

impl FromIterator<Range<usize>> for Projection {
    fn from_iter<I: IntoIterator<Item = Range<usize>>>(ranges: I) -> Self {
        let mut ranges = Vec::from_iter(ranges);
        sort_by_rank(&mut ranges, |range| range.start as u32);
        ranges.dedup_by(|later, earlier| {
            let touches = later.start <= earlier.end;
            if touches {
                earlier.end = earlier.end.max(later.end);
            }
            touches
        });
        Self(ranges)
    }
}

impl FromIterator<Var> for Projection {
    fn from_iter<I: IntoIterator<Item = Var>>(variables: I) -> Self {
        variables
            .into_iter()
            .map(|var| var.index()..var.index() + 1)
            .collect()
    }
}
