//! The processes that descend from a solver, and the system calls that end them.
//!
//! On Linux a solver adopts whatever its descendants orphan, so nothing escapes by forking twice or by starting a
//! session, and several solvers can run at once. When one ends, its orphans pass to this process. Hence every child of
//! ours that is not [`SPARED`] is left over from a solver that has ended. Without `/proc`, a family looks empty.

use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::{LazyLock, Mutex};
use std::time::{Duration, Instant};
use std::{fs, io};

use libc::pid_t;

use super::usage::usage_from;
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
        // The fields follow the program's name, which is in brackets and may hold anything.
        let fields = str::from_utf8(&stat[memchr::memrchr(b')', &stat)? + 1..]).ok()?;
        let field = |index| {
            fields
                .split_ascii_whitespace()
                .nth(index)?
                .parse::<u64>()
                .ok()
        };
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

/// Starts the head of a family in a process group of its own, and tells when.
pub(super) fn start(command: &mut Command) -> io::Result<(pid_t, Instant)> {
    bind_to_this_process(command);
    let mut spared = lock(&SPARED);
    let start = Instant::now();
    let head = command.process_group(0).spawn()?.id() as pid_t;
    spared.push(head);
    Ok((head, start))
}

/// The processor time of all members so far, and the memory that they hold now.
pub(super) fn usage(head: pid_t) -> Usage {
    let (mut members, mut others): (Vec<_>, Vec<_>) = Process::all().partition(|p| p.pid == head);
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

/// Waits for the head and kills the members that are left. Returns its raw status, and what all of them used.
///
/// It goes a generation at a time, because only a child's id is certain to be the process that we saw.
pub(super) fn end(head: pid_t) -> io::Result<(libc::c_int, Usage)> {
    let mut spared = lock(&SPARED);
    spared.retain(|&pid| pid != head);
    let (status, mut usage) = reap(head)?;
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
            usage.cpu += reap(child.pid)?.1.cpu;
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

#[cfg(not(target_os = "linux"))]
fn bind_to_this_process(_: &mut Command) {}

/// Sends SIGKILL to a process, or to a group if `target` is negative, and tells whether that worked.
pub(super) fn kill(target: pid_t) -> bool {
    // SAFETY: the call takes no pointer.
    unsafe { libc::kill(target, libc::SIGKILL) == 0 }
}

/// Waits for a child, and returns its raw status and what it used.
fn reap(pid: pid_t) -> io::Result<(libc::c_int, Usage)> {
    let mut status = 0;
    loop {
        // SAFETY: `status` and `usage` are valid for the call to write to.
        match usage_from(|usage| unsafe { libc::wait4(pid, &mut status, 0, usage) }) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            usage => return Ok((status, usage?)),
        }
    }
}
