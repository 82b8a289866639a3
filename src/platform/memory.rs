//! The memory that this process has used, and what it may use: the machine's, or less in a container or a batch job.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;
use std::sync::atomic::AtomicBool;

use super::os::{allowed_bytes, own_usage};

/// Whether the system has ever refused memory.
#[cfg(unix)]
pub(super) static WAS_REFUSED: AtomicBool = AtomicBool::new(false);

/// Whether a thread cannot go on for want of memory.
pub(crate) static IS_EXHAUSTED: AtomicBool = AtomicBool::new(false);

/// The largest resident size so far.
pub(crate) fn peak_bytes() -> usize {
    // On Linux, `getrusage` would count the parent's pages from before the `exec` as well.
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mut words = status
        .split_whitespace()
        .skip_while(|&word| word != "VmHWM:");
    match words.nth(1).and_then(|word| word.parse::<usize>().ok()) {
        Some(kilobytes) => kilobytes << 10,
        None => own_usage().peak_bytes.unwrap_or(0) as usize,
    }
}

/// The least of the machine's memory and the limits of the process and its control group, if the system tells any.
pub(crate) fn usable_bytes() -> Option<usize> {
    static USABLE: LazyLock<Option<usize>> = LazyLock::new(|| {
        let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
        let limit = group_limit(&groups, Path::new("/sys/fs/cgroup"));
        allowed_bytes().into_iter().chain(limit).min()
    });
    *USABLE
}

/// The lowest limit on any of `groups` (lines of `ID:CONTROLLERS:PATH`) or on a group above it. Slurm limits the job,
/// some levels above the task. A container sees its own group at `mount`, and perhaps not the rest of the path.
fn group_limit(groups: &str, mount: &Path) -> Option<usize> {
    let mut limits = Vec::new();
    for line in groups.lines() {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let files = match controllers {
            // Above `memory.high` a process is not killed, but slowed to a crawl.
            "" => &["memory.max", "memory.high"][..],
            _ if controllers.contains("memory") => &["memory.limit_in_bytes"],
            _ => continue,
        };
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            for file in files {
                // Version 2 writes `max` for no limit, and version 1 a huge number.
                let text = fs::read_to_string(mount.join(controllers).join(group).join(file));
                limits.extend(text.unwrap_or_default().trim().parse::<usize>());
            }
        }
    }
    limits.into_iter().min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_limit_on_the_way_to_the_root_counts_in_both_versions() {
        let mount = tempfile::tempdir().unwrap();
        for (file, content) in [
            ("job/memory.max", "5000\n"),
            ("job/task/memory.max", "max\n"),
            ("job/slow/memory.high", "4000\n"),
            ("free/memory.max", "max\n"),
            ("memory/memory.limit_in_bytes", "7000\n"),
            ("memory/job/memory.limit_in_bytes", "6000\n"),
        ] {
            let path = mount.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        for (groups, limit) in [
            ("0::/job/task\n", Some(5000)),
            ("0::/job/slow\n", Some(4000)),
            ("0::/free\n", None),
            ("5:cpu,cpuacct:/job\n4:memory:/job\n0::/\n", Some(6000)),
            ("4:memory:/docker/unseen\n", Some(7000)),
            ("", None),
        ] {
            assert_eq!(group_limit(groups, mount.path()), limit, "{groups}");
        }
    }
}
