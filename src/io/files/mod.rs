//! Files by name, as commands take them: `-` is a standard stream, and nothing is overwritten by accident.

mod folder;
mod output;
mod wording;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::Compression;
pub(crate) use folder::{Folder, FolderError, sha256_of_file};
pub(crate) use output::{OutputError, OutputFile};
pub(crate) use wording::{shown_input, shown_path};

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The bytes of a file as they are stored, or those of standard input for `-`.
pub(crate) fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    Ok(if is_standard_stream(path) {
        Box::new(io::stdin().lock())
    } else if cfg!(windows) && path.is_dir() {
        // Windows would only say that access is denied.
        return Err(io::ErrorKind::IsADirectory.into());
    } else {
        Box::new(File::open(path)?)
    })
}

/// Whether the name ends in one of `suffixes`, in any case, before any suffix of an archive.
pub(crate) fn has_suffix(path: &Path, suffixes: &[&str]) -> bool {
    let name = path.file_name().unwrap_or_default();
    let name = name.to_string_lossy().to_lowercase();
    let kinds = name
        .split('.')
        .skip(1)
        .filter(|suffix| Compression::of_suffix(suffix.as_ref()).is_none());
    kinds.last().is_some_and(|kind| suffixes.contains(&kind))
}
