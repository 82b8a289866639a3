//! The processor time and memory that a process has used, as the kernel counts them.

use std::io;
use std::time::Duration;

use crate::platform::os::Usage;

/// The bytes in a unit of `ru_maxrss`.
const MAXRSS_UNIT: u64 = if cfg!(target_vendor = "apple") {
    1
} else {
    1024
};

/// On Linux, the peak starts from the parent's size at the fork.
pub(crate) fn own_usage() -> Usage {
    // SAFETY: `usage` is valid for the call to write to.
    usage_from(|usage| unsafe { libc::getrusage(libc::RUSAGE_SELF, usage) }).unwrap_or_default()
}

/// What `call` writes, if it succeeds.
pub(super) fn usage_from(call: impl FnOnce(&mut libc::rusage) -> libc::c_int) -> io::Result<Usage> {
    // SAFETY: the structure holds only integers.
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    if call(&mut usage) < 0 {
        return Err(io::Error::last_os_error());
    }
    let duration =
        |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    Ok(Usage {
        cpu: duration(usage.ru_utime) + duration(usage.ru_stime),
        peak_bytes: Some(usage.ru_maxrss as u64 * MAXRSS_UNIT),
    })
}

/// The processor time of this thread, which unlike the wall clock stands still while others have the core.
pub(crate) fn thread_time() -> Duration {
    let mut time = libc::timespec {
        tv_sec: 0,
        tv_nsec: 0,
    };
    // SAFETY: `time` is valid for the call to write to.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// The machine's memory, or less under `ulimit -v` or `-d`, if the system tells.
pub(crate) fn allowed_bytes() -> Option<usize> {
    // SAFETY: `sysconf` only reads a setting.
    let setting = |name| usize::try_from(unsafe { libc::sysconf(name) }).ok();
    let mut bytes = setting(libc::_SC_PHYS_PAGES)?.checked_mul(setting(libc::_SC_PAGESIZE)?)?;
    for resource in [libc::RLIMIT_AS, libc::RLIMIT_DATA] {
        let mut limit = libc::rlimit {
            rlim_cur: 0,
            rlim_max: 0,
        };
        // SAFETY: `limit` is valid for the call to write to.
        if unsafe { libc::getrlimit(resource, &mut limit) } == 0 {
            bytes = bytes.min(limit.rlim_cur.try_into().unwrap_or(usize::MAX));
        }
    }
    Some(bytes)
}
