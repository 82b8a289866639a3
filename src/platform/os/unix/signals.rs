//! The signals that ask a process to end, and those that would end it without a word.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use signal_hook::consts::{SIGABRT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGXCPU, SIGXFSZ};
use signal_hook::flag;
use signal_hook::low_level::{exit, register};

use crate::platform::memory::{IS_EXHAUSTED, WAS_REFUSED};

/// Users of Slurm have it send SIGUSR1 ahead of a time limit.
const REQUESTS_TO_END: [libc::c_int; 4] = [SIGINT, SIGTERM, SIGUSR1, SIGXCPU];

/// Makes a limit on the size of files fail the write, and a want of memory end in an error.
pub(crate) fn survive_failures() -> io::Result<()> {
    // SAFETY: the handlers do only what is async-signal-safe. Unlike ignoring a signal, they do not pass to children.
    unsafe {
        register(SIGXFSZ, || ())?;
        register(SIGABRT, on_abort).map(drop)
    }
}

/// Rust aborts when memory is refused, and so does libc in starting a thread. That thread is held for a while, so
/// that another can answer for it.
fn on_abort() {
    const HOLD_SECONDS: u32 = 1;
    const MESSAGE: &str = "racesat: error: out of memory\n";
    if WAS_REFUSED.load(Ordering::Relaxed)
        || io::Error::last_os_error().raw_os_error() == Some(libc::ENOMEM)
    {
        IS_EXHAUSTED.store(true, Ordering::Relaxed);
        // SAFETY: both calls are async-signal-safe, and the message is valid for its length.
        unsafe {
            libc::sleep(HOLD_SECONDS);
            libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
        }
        exit(1);
    }
}

/// Makes a request to end raise `flags`. As a last resort, the system ends the process `patience` seconds later.
pub(crate) fn on_signal(
    flags: [Arc<AtomicBool>; 2],
    patience: &'static AtomicU32,
) -> io::Result<()> {
    for signal in REQUESTS_TO_END {
        let flags = flags.clone();
        let handler = move || {
            for flag in &flags {
                flag.store(true, Ordering::Relaxed);
            }
            // SAFETY: `alarm` has no preconditions.
            unsafe { libc::alarm(patience.load(Ordering::Relaxed)) };
        };
        // SAFETY: the handler only uses atomics and `alarm`, which are async-signal-safe.
        unsafe { register(signal, handler)? };
    }
    Ok(())
}

/// Makes every request to end raise `flag` and do no more.
pub(crate) fn on_long_run_signal(flag: &Arc<AtomicBool>) -> io::Result<()> {
    // Under `nohup`, the run is meant to outlast its terminal.
    let hang_up = (!is_ignored(SIGHUP)).then_some(SIGHUP);
    for signal in REQUESTS_TO_END.into_iter().chain([SIGQUIT]).chain(hang_up) {
        flag::register(signal, flag.clone())?;
    }
    Ok(())
}

fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and without a new action the call only writes the present one to it.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
