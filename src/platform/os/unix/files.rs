//! Telling files apart, and the standard streams as files.

use std::fs::{File, Metadata};
use std::io::{
    self,
    ErrorKind::{InvalidInput, Unsupported},
};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// Whether both are names of one file.
pub(crate) fn is_same_file(one: &Path, other: &Path) -> bool {
    is_at(one.metadata(), other)
}

/// Whether `path` names the file behind `stream`.
pub(crate) fn leads_to(stream: impl AsFd, path: &Path) -> bool {
    is_at(duplicate(stream).and_then(|file| file.metadata()), path)
}

fn is_at(file: io::Result<Metadata>, path: &Path) -> bool {
    match (file, path.metadata()) {
        (Ok(one), Ok(other)) => one.dev() == other.dev() && one.ino() == other.ino(),
        _ => false,
    }
}

/// A handle that shares the stream's position, which opening its name again would not.
pub(crate) fn duplicate(stream: impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

/// Waits until the names in the folder are on the disk, where the file system can tell.
pub(crate) fn sync_folder(path: &Path) -> io::Result<()> {
    match File::open(path)?.sync_all() {
        Err(error) if matches!(error.kind(), InvalidInput | Unsupported) => Ok(()),
        synced => synced,
    }
}
