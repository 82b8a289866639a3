//! Conflict-driven clause learning, with simplification between spells of search.
//!
//! | Part | Its job |
//! |---|---|
//! | [`store`] | clauses, assignment, propagation, and keeping the proof in step |
//! | [`search`] | decisions, conflict analysis, restarts, forgetting |
//! | [`simplify`] | the techniques that rewrite the formula, and when they run |
//! | [`instance`] | one incremental solver made of those three |
//! | [`worker`] | a team of such solvers in the race |

mod eliminated;
mod exchange;
mod instance;
mod options;
mod pace;
mod search;
mod simplify;
mod store;
mod worker;

#[cfg(test)]
mod tests;

pub(crate) use instance::{Cdcl, Status};
pub(crate) use options::{Options, Technique};
pub(crate) use store::ExportLimits;
pub(crate) use worker::CdclTeam;

/// What one of this engine's ticks, about a cache line touched, is worth in the race's ticks.
const TICK_NANOSECONDS: u64 = 14;
