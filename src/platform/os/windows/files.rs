//! Telling files apart, and the standard streams as files.

use std::fs::File;
use std::io;
use std::os::windows::io::AsHandle;
use std::path::Path;

use same_file::Handle;

/// Whether both are names of one regular file. Opening a pipe to find out would disturb its other end.
pub(crate) fn is_same_file(one: &Path, other: &Path) -> bool {
    one.is_file() && other.is_file() && same_file::is_same_file(one, other).unwrap_or(false)
}

/// Whether `path` names the regular file behind `stream`.
pub(crate) fn leads_to(stream: impl AsHandle, path: &Path) -> bool {
    let behind = duplicate(stream).and_then(Handle::from_file);
    path.is_file() && behind.is_ok_and(|behind| Handle::from_path(path).ok() == Some(behind))
}

/// A handle that shares the stream's position.
pub(crate) fn duplicate(stream: impl AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

/// Does nothing, since a folder cannot be flushed on Windows.
pub(crate) fn sync_folder(_: &Path) -> io::Result<()> {
    Ok(())
}
