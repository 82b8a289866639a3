//! A solver in a process group of its own, the processes that descend from it, and the system calls that end them.
//!
//! On Linux a solver adopts whatever its descendants orphan, so nothing escapes by forking twice or by starting a
//! session, and several solvers can run at once. When one ends, its orphans pass to this process. Hence every child of
//! ours that is not [`SPARED`] is left over from a solver that has ended. Without `/proc`, a family looks empty.

use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus};
use std::sync::{LazyLock, Mutex};
use std::time::{Duration, Instant};
use std::{fs, io};

use libc::pid_t;

use super::usage::{own_usage, usage_from};
use crate::platform::lock;
use crate::platform::os::Usage;

/// The solvers that run, and the children that we had before, such as the far end of a shell's process substitution.
static SPARED: LazyLock<Mutex<Vec<pid_t>>> =
    LazyLock::new(|| Mutex::new(Process::our_children().map(|child| child.pid).collect()));

struct Process {
    pid: pid_t,
    parent: pid_t,
    group: pid_t,
    /// Its own processor time, and that of the children that it has waited for.
    clock_ticks: u64,
    resident_pages: u64,
}

impl Process {
    fn read(pid: pid_t) -> Option<Self> {
        let stat = fs::read(format!("/proc/{pid}/stat")).ok()?;
        let stat = String::from_utf8_lossy(&stat);
        // The fields follow the program's name, which is in brackets and may hold anything.
        let (_, fields) = stat.rsplit_once(')')?;
        let field = |index| fields.split_whitespace().nth(index)?.parse::<u64>().ok();
        Some(Self {
            pid,
            parent: field(1)? as pid_t,
            group: field(2)? as pid_t,
            clock_ticks: (11..15).flat_map(field).sum(),
            resident_pages: field(21)?,
        })
    }

    fn all() -> impl Iterator<Item = Self> {
        let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
        entries.filter_map(|entry| Self::read(entry.file_name().to_str()?.parse().ok()?))
    }

    fn our_children() -> impl Iterator<Item = Self> {
        Self::all().filter(|process| process.parent == std::process::id() as pid_t)
    }
}

/// The head of a family. Invariant: it is not reaped before [`Child::finish`], so its id cannot pass to a stranger.
pub(crate) struct Child {
    pid: pid_t,
    pub(crate) start: Instant,
}

impl Child {
    pub(crate) fn spawn(command: &mut Command) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        bind_to_this_process(command);
        let mut spared = lock(&SPARED);
        let start = Instant::now();
        let pid = command.process_group(0).spawn()?.id() as pid_t;
        spared.push(pid);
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

    pub(crate) fn kill(&self) {
        kill(-self.pid);
        kill(self.pid);
    }

    /// The processor time of all members so far, and the memory that they hold now, if it can be seen.
    pub(crate) fn usage(&self) -> Usage {
        let (mut members, mut others): (Vec<_>, Vec<_>) =
            Process::all().partition(|p| p.pid == self.pid);
        let (mut ticks, mut pages) = (0, 0);
        while let Some(member) = members.pop() {
            ticks += member.clock_ticks;
            pages += member.resident_pages;
            members.extend(others.extract_if(.., |other| other.parent == member.pid));
        }
        // SAFETY: the call takes no pointer.
        let setting = |name| unsafe { libc::sysconf(name) };
        Usage {
            cpu: Duration::from_secs(ticks) / setting(libc::_SC_CLK_TCK) as u32,
            peak_bytes: (pages > 0).then(|| pages * setting(libc::_SC_PAGESIZE) as u64),
        }
    }

    /// Waits for the head and kills the members that are left. Tells what all of them used.
    ///
    /// It goes a generation at a time, because only a child's id is certain to be the process that we saw.
    pub(crate) fn finish(self) -> io::Result<(ExitStatus, Usage)> {
        let mut spared = lock(&SPARED);
        spared.retain(|&pid| pid != self.pid);
        let (status, mut usage) = reap(self.pid)?;
        // The kernel's peak starts from our own size at the fork, so it is the child's only if it is greater.
        usage
            .peak_bytes
            .take_if(|peak| Some(*peak) <= own_usage().peak_bytes);
        loop {
            // The orphans of another solver that has just ended are still in its group, and their time is its own.
            let is_left_over =
                |child: &Process| !spared.contains(&child.pid) && !spared.contains(&child.group);
            let killed = Vec::from_iter(
                Process::our_children().filter(|child| is_left_over(child) && kill(child.pid)),
            );
            if killed.is_empty() {
                return Ok((status, usage));
            }
            for child in killed {
                let (_, used) = reap(child.pid)?;
                usage.cpu += used.cpu;
            }
        }
    }
}

#[cfg(target_os = "linux")]
fn bind_to_this_process(command: &mut Command) {
    // SAFETY: the call takes no pointer, and may be made between fork and exec.
    let set = |option, value: libc::c_int| unsafe { libc::prctl(option, value as libc::c_ulong) };
    set(libc::PR_SET_CHILD_SUBREAPER, 1);
    // SAFETY: the closure makes only such calls.
    unsafe {
        command.pre_exec(move || {
            set(libc::PR_SET_CHILD_SUBREAPER, 1);
            set(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        });
    }
}

/// Sends SIGKILL to a process, or to a group if `target` is negative, and tells whether that worked.
fn kill(target: pid_t) -> bool {
    // SAFETY: the call takes no pointer.
    unsafe { libc::kill(target, libc::SIGKILL) == 0 }
}

/// Waits for a child.
fn reap(pid: pid_t) -> io::Result<(ExitStatus, Usage)> {
    let mut status = 0;
    loop {
        // SAFETY: `status` and `usage` are valid for the call to write to.
        match usage_from(|usage| unsafe { libc::wait4(pid, &mut status, 0, usage) }) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            usage => return Ok((ExitStatus::from_raw(status), usage?)),
        }
    }
}
