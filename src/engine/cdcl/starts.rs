//! What each worker of a team starts from.
//!
//! On a large formula, the first worker to ask simplifies it for all, and the others are its *heirs*. Invariant: a
//! worker that is told that it has heirs releases them, with a snapshot or with the input.

use std::sync::{Arc, Mutex};

use super::instance::Snapshot;
use super::intake::Intake;
use crate::engine::SavedSearch;
use crate::platform::lock;

#[derive(Clone)]
pub(super) enum Start {
    Input,
    Snapshot(Arc<Snapshot>, Intake),
    Saved(Arc<SavedSearch>),
}

#[derive(Clone)]
enum Slot {
    /// No worker has asked yet.
    Open,
    /// The first worker is still simplifying.
    Waiting,
    Ready(Start),
}

pub(super) struct Starts(Mutex<Vec<Slot>>);

impl Starts {
    /// For a large formula.
    pub(super) fn inherited(members: usize) -> Self {
        Self(Mutex::new(vec![Slot::Open; members]))
    }

    pub(super) fn alike(members: usize, start: Start) -> Self {
        Self(Mutex::new(vec![Slot::Ready(start); members]))
    }

    /// What a worker starts from, and whether it has heirs. `None` while it has to wait.
    pub(super) fn take(&self, member: usize) -> Option<(Start, bool)> {
        let mut slots = lock(&self.0);
        if let Slot::Waiting = slots[member] {
            return None;
        }
        if let Slot::Ready(start) = std::mem::replace(&mut slots[member], Slot::Ready(Start::Input))
        {
            return Some((start, false));
        }
        // Another engine may stand in for worker 0, so nothing is kept for that one.
        let mut has_heirs = false;
        for slot in &mut slots[1..] {
            if let Slot::Open = slot {
                *slot = Slot::Waiting;
                has_heirs = true;
            }
        }
        Some((Start::Input, has_heirs))
    }

    pub(super) fn waiting_heirs(&self) -> usize {
        let is_waiting = |slot: &&Slot| matches!(slot, Slot::Waiting);
        lock(&self.0).iter().filter(is_waiting).count()
    }

    pub(super) fn release_heirs(&self, start: &Start) {
        for slot in lock(&self.0).iter_mut() {
            if let Slot::Waiting = slot {
                *slot = Slot::Ready(start.clone());
            }
        }
    }
}
