//! The processor time and memory that a process has used, as the kernel counts them.

use std::time::Duration;

use windows_sys::Win32::Foundation::{FILETIME, HANDLE};
use windows_sys::Win32::System::ProcessStatus::{K32GetProcessMemoryInfo, PROCESS_MEMORY_COUNTERS};
use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};
use windows_sys::Win32::System::Threading::{
    GetCurrentProcess, GetCurrentThread, GetProcessTimes, GetThreadTimes,
};

use crate::platform::os::Usage;

/// Windows counts time in units of 100 nanoseconds.
pub(super) fn duration(units: u64) -> Duration {
    Duration::from_nanos(units.saturating_mul(100))
}

/// The sum of the last two times that `call` writes, which are those in system and in user mode.
fn cpu_time(call: impl FnOnce([&mut FILETIME; 4])) -> Duration {
    let mut times = [FILETIME::default(); 4];
    call(times.each_mut());
    let units =
        |time: &FILETIME| u64::from(time.dwHighDateTime) << 32 | u64::from(time.dwLowDateTime);
    duration(times[2..].iter().map(units).sum())
}

pub(super) fn memory_of(process: HANDLE) -> Option<PROCESS_MEMORY_COUNTERS> {
    let mut counters = PROCESS_MEMORY_COUNTERS::default();
    let size = size_of_val(&counters) as u32;
    // SAFETY: `counters` is valid for `size` bytes, and a wrong handle only fails the call.
    (unsafe { K32GetProcessMemoryInfo(process, &mut counters, size) } != 0).then_some(counters)
}

pub(crate) fn own_usage() -> Usage {
    // SAFETY: the call has no preconditions.
    let process = unsafe { GetCurrentProcess() };
    Usage {
        // SAFETY: all four are valid for the call to write to.
        cpu: cpu_time(|[start, end, system, user]| {
            _ = unsafe { GetProcessTimes(process, start, end, system, user) }
        }),
        peak_bytes: memory_of(process).map(|memory| memory.PeakWorkingSetSize as u64),
    }
}

/// The processor time of this thread, in steps of about 16 milliseconds.
pub(crate) fn thread_time() -> Duration {
    // SAFETY: all four are valid for the call to write to.
    cpu_time(|[start, end, system, user]| {
        _ = unsafe { GetThreadTimes(GetCurrentThread(), start, end, system, user) }
    })
}

/// The machine's memory, if the system tells.
pub(crate) fn allowed_bytes() -> Option<usize> {
    let mut status = MEMORYSTATUSEX {
        dwLength: size_of::<MEMORYSTATUSEX>() as u32,
        ..MEMORYSTATUSEX::default()
    };
    // SAFETY: `status` is valid for the call to write to, and knows its length.
    let has_told = unsafe { GlobalMemoryStatusEx(&mut status) } != 0;
    status.ullTotalPhys.try_into().ok().filter(|_| has_told)
}
