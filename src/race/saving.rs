//! Keeping a race's checkpoint up to date.
//!
//! Each thread adds the work of its own engines, between two rounds, and then passes the whole on to the [`Keeper`].

use std::error::Error;
use std::sync::Mutex;
use std::time::Duration;

use super::EngineKind;
use crate::cnf::Formula;
use crate::engine::{Checkpoint, Engine};
use crate::platform::{Instant, lock};

/// Where checkpoints go between runs. A race with a keeper cannot write a proof.
pub(crate) trait Keeper: Send + Sync {
    /// Whether the checkpoint that was kept last is for `formula`; `None` if there is none.
    fn is_for(&self, formula: &Formula) -> Option<bool>;

    /// The checkpoint that was kept last, which must be for `formula`, or an empty one.
    fn resume(&self, formula: &Formula) -> Result<Checkpoint, Box<dyn Error + Send + Sync>>;

    fn keep(&self, checkpoint: &Checkpoint);

    /// The time between two checkpoints.
    fn interval(&self) -> Duration;
}

pub(super) struct Saver<'a> {
    keeper: &'a dyn Keeper,
    checkpoint: Mutex<Checkpoint>,
    /// The ticks of the runs before this one.
    pub(super) earlier_ticks: u64,
}

impl<'a> Saver<'a> {
    pub(super) fn new(keeper: &'a dyn Keeper, checkpoint: Checkpoint) -> Self {
        Self {
            keeper,
            earlier_ticks: checkpoint.age,
            checkpoint: Mutex::new(checkpoint),
        }
    }

    /// When to save next, counted from now.
    pub(super) fn next_turn(&self) -> Option<Instant> {
        Instant::now().checked_add(self.keeper.interval())
    }

    /// Adds the work of an engine whose thread has had `ticks`, and tells whether it had any to keep.
    pub(super) fn add(&self, engine: &mut dyn Engine, ticks: u64) -> bool {
        let mut checkpoint = lock(&self.checkpoint);
        checkpoint.age = checkpoint.age.max(self.earlier_ticks.saturating_add(ticks));
        engine.save(&mut checkpoint)
    }

    pub(super) fn note_given_up(&self, kind: EngineKind) {
        lock(&self.checkpoint)
            .given_up
            .insert(kind.name().to_owned());
    }

    pub(super) fn pass_on(&self) {
        self.keeper.keep(&lock(&self.checkpoint));
    }
}
