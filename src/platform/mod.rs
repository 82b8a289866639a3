//! All that depends on the processor or the system.

#[cfg(all(feature = "cli", target_os = "linux"))]
pub(crate) mod allocator;
mod clock;
#[cfg(feature = "cli")]
pub(crate) mod memory;
#[cfg(feature = "cli")]
pub(crate) mod os;
mod prefetch;
mod sync;
pub(crate) mod vectors;

pub(crate) use clock::{Instant, pause, timed};
pub(crate) use prefetch::prefetch;
pub(crate) use sync::lock;
