//! Telling files apart, and the standard streams as files.

use std::fs::File;
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::{AsHandle, AsRawHandle};
use std::path::Path;

use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, GetFileInformationByHandle,
};

/// The same for all names of one file. Only a regular file has one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct FileId([u32; 3]);

impl FileId {
    pub(crate) fn at(path: &Path) -> Option<Self> {
        // Opening a pipe would disturb its other end.
        if !path.is_file() {
            return None;
        }
        Self::of(&File::options().access_mode(0).open(path).ok()?)
    }

    pub(crate) fn of(file: &File) -> Option<Self> {
        let mut found = BY_HANDLE_FILE_INFORMATION::default();
        // SAFETY: the handle is open, and `found` is valid for the call to write to.
        let has_told = unsafe { GetFileInformationByHandle(file.as_raw_handle(), &mut found) } != 0;
        has_told.then_some(Self([
            found.dwVolumeSerialNumber,
            found.nFileIndexHigh,
            found.nFileIndexLow,
        ]))
    }
}

/// A handle that shares the stream's position.
pub(crate) fn duplicate(stream: impl AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

/// Does nothing, since a folder cannot be flushed on Windows.
pub(crate) fn sync_folder(_: &Path) -> io::Result<()> {
    Ok(())
}
