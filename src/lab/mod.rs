//! Experiments: random formulas, the comparison of engines on them, the benchmark runner, and their charts.

pub(crate) mod bench;
mod chart;
pub(crate) mod compare;

pub(crate) mod generate;
pub(crate) mod ratio;
pub(crate) mod statistics;

pub(crate) mod unit;
