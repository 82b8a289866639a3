//! Telling files apart, and the standard streams as files.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// The same for all names of one file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct FileId(u64, u64);

impl FileId {
    pub(crate) fn at(path: &Path) -> Option<Self> {
        fs::metadata(path).ok().map(Self::from)
    }

    pub(crate) fn of(file: &File) -> Option<Self> {
        file.metadata().ok().map(Self::from)
    }

    fn from(file: Metadata) -> Self {
        Self(file.dev(), file.ino())
    }
}

/// A handle that shares the stream's position, which opening its name again would not.
pub(crate) fn duplicate(stream: impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

/// Waits until the names in the folder are on the disk, where the file system can tell.
pub(crate) fn sync_folder(path: &Path) -> io::Result<()> {
    match File::open(path)?.sync_all() {
        Err(error)
            if matches!(
                error.kind(),
                ErrorKind::InvalidInput | ErrorKind::Unsupported
            ) =>
        {
            Ok(())
        }
        synced => synced,
    }
}
