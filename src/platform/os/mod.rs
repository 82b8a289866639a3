//! What the command line needs from the operating system, once for Unix and once for Windows. The library needs none of it.
//!
//! Invariant: both twins export the same items, which mean the same as far as the system allows.

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use std::time::Duration;

#[cfg(unix)]
pub(crate) use unix::*;
#[cfg(windows)]
pub(crate) use windows::*;

/// What a process has used, as the kernel counts it.
#[derive(Default)]
pub(crate) struct Usage {
    /// Of all threads, in user and in system mode.
    pub(crate) cpu: Duration,
    /// The largest resident size, if it can be told.
    pub(crate) peak_bytes: Option<u64>,
}
