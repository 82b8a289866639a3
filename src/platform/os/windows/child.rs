//! A child process in a job object, which also takes in whatever the child starts, and dies with this process.

use std::io;
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::process::{Command, ExitStatus};
use std::ptr::{null, null_mut};
use std::time::Instant;

use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE,
    JOBOBJECT_BASIC_ACCOUNTING_INFORMATION, JOBOBJECT_EXTENDED_LIMIT_INFORMATION,
    JobObjectBasicAccountingInformation, JobObjectExtendedLimitInformation,
    QueryInformationJobObject, SetInformationJobObject, TerminateJobObject,
};
use windows_sys::Win32::System::Threading::{INFINITE, TerminateProcess, WaitForSingleObject};

use super::usage::{duration, memory_of};
use crate::platform::os::Usage;

pub(crate) struct Child {
    process: std::process::Child,
    job: OwnedHandle,
    pub(crate) start: Instant,
}

fn new_job() -> io::Result<OwnedHandle> {
    // SAFETY: both pointers may be null.
    let job = unsafe { CreateJobObjectW(null(), null()) };
    if job.is_null() {
        return Err(io::Error::last_os_error());
    }
    let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
    limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
    let (class, size) = (
        JobObjectExtendedLimitInformation,
        size_of_val(&limits) as u32,
    );
    // SAFETY: `limits` is the structure of its class, and the new handle has no other owner.
    unsafe {
        SetInformationJobObject(job, class, (&raw const limits).cast(), size);
        Ok(OwnedHandle::from_raw_handle(job))
    }
}

impl Child {
    pub(crate) fn spawn(command: &mut Command) -> io::Result<Self> {
        let job = new_job()?;
        let start = Instant::now();
        let process = command.spawn()?;
        // SAFETY: both handles are open. The call fails if the child has ended already.
        unsafe { AssignProcessToJobObject(job.as_raw_handle(), process.as_raw_handle()) };
        Ok(Self {
            process,
            job,
            start,
        })
    }

    /// Blocks until the child has ended.
    pub(crate) fn await_exit(&self) {
        // SAFETY: the handle is open.
        unsafe { WaitForSingleObject(self.process.as_raw_handle(), INFINITE) };
    }

    /// The processor time of the child and its descendants so far, and the child's own peak of memory.
    pub(crate) fn usage(&self) -> Usage {
        let mut totals = JOBOBJECT_BASIC_ACCOUNTING_INFORMATION::default();
        let (class, size) = (
            JobObjectBasicAccountingInformation,
            size_of_val(&totals) as u32,
        );
        let job = self.job.as_raw_handle();
        // SAFETY: the handle is open, and `totals` is the structure of its class.
        unsafe {
            QueryInformationJobObject(job, class, (&raw mut totals).cast(), size, null_mut())
        };
        let memory = memory_of(self.process.as_raw_handle());
        Usage {
            cpu: duration((totals.TotalUserTime + totals.TotalKernelTime) as u64),
            peak_bytes: memory
                .map(|memory| memory.PeakWorkingSetSize as u64)
                .filter(|&peak| peak > 0),
        }
    }

    pub(crate) fn kill(&self) {
        // SAFETY: both handles are open.
        unsafe {
            TerminateJobObject(self.job.as_raw_handle(), 1);
            TerminateProcess(self.process.as_raw_handle(), 1);
        }
    }

    /// Waits for the child, and ends whatever it has left behind.
    pub(crate) fn finish(mut self) -> io::Result<(ExitStatus, Usage)> {
        Ok((self.process.wait()?, self.usage()))
    }
}
