//! Pacing: slowly growing intervals, backing off from what does not pay, and chance.

use rand_xoshiro::rand_core::{RngCore, SeedableRng};

use crate::engine::Rng;

pub(super) struct Random(pub(super) Rng);

impl Default for Random {
    fn default() -> Self {
        Self(Rng::seed_from_u64(0))
    }
}

impl Random {
    /// The same on every processor, whatever the width of `usize`.
    pub(super) fn below(&mut self, bound: usize) -> usize {
        (self.0.next_u64() % bound as u64) as usize
    }
}

/// A factor that is 1 on the first turn and grows with the logarithm of the turn.
pub(super) fn log(turn: u64) -> f64 {
    (turn as f64 + 9.0).log10()
}

/// Skips more turns after each failure, and half as many after a success.
#[derive(Clone, Copy, Default)]
pub(super) struct Backoff {
    pause: u32,
    remaining: u32,
}

impl Backoff {
    /// Uses up a turn, and tells whether to take it.
    pub(super) fn is_ready(&mut self) -> bool {
        let ready = self.remaining == 0;
        self.remaining = self.remaining.saturating_sub(1);
        ready
    }

    pub(super) fn record(&mut self, success: bool) {
        self.pause = if success {
            self.pause / 2
        } else {
            self.pause + 1
        };
        self.remaining = self.pause;
    }
}
