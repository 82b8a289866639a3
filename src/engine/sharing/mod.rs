//! What engines of different teams hand one another.

mod board;
mod clauses;
mod phases;

pub(crate) use board::Board;
pub(crate) use clauses::ExtraClauses;
pub(crate) use phases::PhaseExchange;
