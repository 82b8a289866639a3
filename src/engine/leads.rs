//! Promising assignments, passed from clause learning to the walkers and back.
//!
//! Clause learning gets long chains of implications right, where a walk is lost; a walk repairs the few clauses that
//! such an assignment leaves false. Leads are only advice, so a tray keeps just the latest, for whoever comes first.
//! Invariant: a lead covers exactly the task's variables.

use std::sync::{Arc, Mutex};

use crate::cnf::Model;
use crate::sync::lock;

/// Clones share the trays.
#[derive(Clone, Default)]
pub(crate) struct Leads {
    pub(super) for_walkers: Tray,
    pub(super) for_learners: Tray,
}

#[derive(Clone, Default)]
pub(super) struct Tray(Arc<Mutex<Option<Model>>>);

impl Tray {
    pub(super) fn put(&self, lead: Model) {
        *lock(&self.0) = Some(lead);
    }

    pub(super) fn take(&self) -> Option<Model> {
        lock(&self.0).take()
    }
}
