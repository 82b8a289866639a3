//! What the command line needs from the operating system, once for Unix and once for Windows. The library needs none of it.
//!
//! Invariant: both twins export the same items, which mean the same as far as the system allows.

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use std::process::ExitStatus;
use std::time::Duration;

#[cfg(unix)]
use unix as system;
#[cfg(windows)]
use windows as system;

pub(crate) use system::{
    Child, FileId, allowed_bytes, duplicate, on_long_run_signal, on_signal, own_usage,
    survive_failures, sync_folder, thread_time,
};

/// What a process has used, as the kernel counts it.
#[derive(Default)]
pub(crate) struct Usage {
    /// Of all threads, in user and in system mode.
    pub(crate) cpu: Duration,
    /// The largest resident size, if it can be told.
    pub(crate) peak_bytes: Option<u64>,
}

/// How a [`Child`] ended, and what it and its descendants used.
pub(crate) struct Exit {
    pub(crate) status: ExitStatus,
    pub(crate) usage: Usage,
}
