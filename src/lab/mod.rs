//! Experiments: random formulas, the comparison of engines on them, the benchmark runner, and their charts.

pub(crate) mod generate;
pub(crate) mod ratio;
