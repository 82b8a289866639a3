//! Promising assignments, passed from clause learning to the walkers and back.
//!
//! Clause learning gets long chains of implications right, where a walk is lost; a walk repairs the few clauses that
//! such an assignment leaves false. They are only advice, so a mailbox keeps just the latest, for whoever comes first.
//! Invariant: an assignment covers exactly the task's variables.

use std::sync::{Arc, Mutex};

use crate::cnf::Model;
use crate::platform::lock;

/// Clones share the mailboxes.
#[derive(Clone, Default)]
pub(crate) struct PhaseExchange {
    pub(in crate::engine) for_walkers: Mailbox,
    pub(in crate::engine) for_learners: Mailbox,
}

#[derive(Clone, Default)]
pub(in crate::engine) struct Mailbox(Arc<Mutex<Option<Model>>>);

impl Mailbox {
    pub(in crate::engine) fn put(&self, assignment: Model) {
        *lock(&self.0) = Some(assignment);
    }

    pub(in crate::engine) fn take(&self) -> Option<Model> {
        lock(&self.0).take()
    }
}
