//! Promising assignments, passed from clause learning to the walkers and back.
//!
//! Clause learning gets long chains of implications right, where a walk is lost; a walk repairs the few clauses that
//! such an assignment leaves false. They are only advice, so just the latest is kept.
//! Invariant: an assignment covers exactly the task's variables.

use std::sync::Arc;

use super::Board;
use crate::cnf::Model;
use crate::engine::contract::Lockstep;

/// Clones share the boards.
#[derive(Clone)]
pub(crate) struct PhaseExchange {
    pub(in crate::engine) for_walkers: Arc<Board<Model>>,
    pub(in crate::engine) for_learners: Arc<Board<Model>>,
}

impl PhaseExchange {
    pub(crate) fn new(lockstep: &Lockstep) -> Self {
        Self {
            for_walkers: Arc::new(Board::new(lockstep, 1)),
            for_learners: Arc::new(Board::new(lockstep, 1)),
        }
    }
}
