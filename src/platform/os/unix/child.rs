//! A child process in a process group of its own.

use std::io;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus};
use std::time::Instant;

use super::family;
use super::usage::own_usage;
use crate::platform::os::{Exit, Usage};

/// Invariant: the child is not reaped before [`Child::finish`], so its id cannot pass to a stranger.
pub(crate) struct Child {
    pid: libc::pid_t,
    pub(crate) start: Instant,
}

impl Child {
    pub(crate) fn spawn(command: &mut Command) -> io::Result<Self> {
        let (pid, start) = family::start(command)?;
        Ok(Self { pid, start })
    }

    /// Blocks until the child has ended.
    pub(crate) fn await_exit(&self) {
        let mut details = std::mem::MaybeUninit::<libc::siginfo_t>::zeroed();
        let (id, flags) = (self.pid as libc::id_t, libc::WEXITED | libc::WNOWAIT);
        // SAFETY: `details` is valid for the call to write to.
        while unsafe { libc::waitid(libc::P_PID, id, details.as_mut_ptr(), flags) } != 0
            && io::Error::last_os_error().kind() == io::ErrorKind::Interrupted
        {}
    }

    /// The processor time of the child and its descendants so far, and the memory that they hold now, if it can be seen.
    pub(crate) fn usage(&self) -> Usage {
        family::usage(self.pid)
    }

    pub(crate) fn kill(&self) {
        family::kill(-self.pid);
        family::kill(self.pid);
    }

    /// Waits for the child, and ends whatever it has left behind.
    pub(crate) fn finish(self) -> io::Result<Exit> {
        let (status, mut usage) = family::end(self.pid)?;
        // The kernel's peak starts from our own size at the fork, so it is the child's only if it is greater.
        usage.peak_bytes = usage
            .peak_bytes
            .filter(|&peak| Some(peak) > own_usage().peak_bytes);
        let status = ExitStatus::from_raw(status);
        Ok(Exit { status, usage })
    }
}
