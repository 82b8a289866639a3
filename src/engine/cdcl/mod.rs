//! Conflict-driven clause learning, with inprocessing: rounds of simplification between periods of search.
//!
//! | Part | Its job |
//! |---|---|
//! | [`store`] | clauses, assignment, propagation, theories, and keeping the proof in step |
//! | [`search`] | decisions, conflict analysis, restarts, reduction (clause deletion) |
//! | [`simplify`] | the techniques that rewrite the formula, and when they run |
//! | [`instance`] | one incremental solver made of those three |
//! | [`team`], [`member`], [`worker`], [`exchange`] | such solvers in the race, and what they tell each other |
//!
//! The search policy, the order of the techniques and many constants follow the published design of
//! Kissat (Biere, Fazekas, Fleury and Heisinger, SAT Competition 2020 to 2024).

mod exchange;
mod extension;
mod instance;
mod intake;
mod member;
mod options;
mod pace;
mod preprocess;
mod search;
mod simplify;
mod store;
mod team;
mod worker;

#[cfg(test)]
mod tests;

pub(crate) use instance::{Cdcl, Status};
pub(crate) use options::Options;
pub(crate) use preprocess::{Preprocessed, preprocess};
pub(crate) use store::ExportLimits;
pub use store::{Inference, Propagator};
pub(crate) use team::CdclTeam;
