//! What this process has used so far, and what it may use.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use crate::platform::memory::usable_bytes;

static START: LazyLock<Instant> = LazyLock::new(Instant::now);

/// The wall-clock time since the first call, which `main` makes before anything else.
pub(super) fn elapsed() -> Duration {
    START.elapsed()
}

/// The cores that this process may use.
pub(super) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// The bytes that a search may plan with: a share of `limit`, or else of what the system allows.
pub(super) fn planned_bytes(limit: Option<usize>) -> Option<usize> {
    /// The rest covers what the engines' estimates miss.
    const SHARE: f64 = 0.75;
    limit
        .or_else(usable_bytes)
        .map(|bytes| (bytes as f64 * SHARE) as usize)
}
