//! Windows.

mod child;
mod files;
mod usage;

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32};

use signal_hook::consts::{SIGBREAK, SIGINT, SIGTERM};
use signal_hook::flag;

pub(crate) use child::Child;
pub(crate) use files::{duplicate, is_same_file, leads_to, sync_folder};
pub(crate) use usage::{allowed_bytes, own_usage, thread_time};

/// Does nothing, since an abort cannot be caught here.
pub(crate) fn survive_failures() -> io::Result<()> {
    Ok(())
}

/// Makes Ctrl-C and Ctrl-Break raise `flags`.
pub(crate) fn on_signal(flags: [Arc<AtomicBool>; 2], _: &'static AtomicU32) -> io::Result<()> {
    for flag in &flags {
        on_long_run_signal(flag)?;
    }
    Ok(())
}

/// Makes every request to end raise `flag` and do no more.
pub(crate) fn on_long_run_signal(flag: &Arc<AtomicBool>) -> io::Result<()> {
    for signal in [SIGINT, SIGBREAK, SIGTERM] {
        flag::register(signal, flag.clone())?;
    }
    Ok(())
}
