//! Experiments: random formulas, the comparison of engines, the benchmark runner, and the report that both write.
//!
//! An experiment yields [`records`], one for each run, and its [`report`] is made from those alone. So a report can
//! be drawn again from `runs.csv`. Only [`bench`](mod@bench) and [`files`] touch processes or the file system, and nothing prints.

#[cfg(feature = "cli")]
pub(crate) mod bench;
pub(crate) mod compare;
pub(crate) mod generate;

mod chart;
pub(crate) mod decimal;
#[cfg(feature = "cli")]
pub(crate) mod files;
pub(crate) mod records;
pub(crate) mod report;
mod statistics;
mod table;
mod unit;
