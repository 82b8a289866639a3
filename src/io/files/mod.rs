//! Files by name, as commands take them: `-` is a standard stream, and nothing is overwritten by accident.

mod folder;
mod output;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::{Compression, printable};
pub(crate) use folder::{prepare_folder, replace_file, replace_file_with, sha256_of_file};
pub(crate) use output::{OutputFile, cannot_overwrite};

/// A path as messages show it: with control characters escaped, so that it cannot forge a line.
pub(crate) fn shown_path(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// What messages call the input at `path`.
pub(crate) fn shown_input(path: &Path) -> String {
    if is_standard_stream(path) {
        "standard input".to_owned()
    } else {
        shown_path(path)
    }
}

/// For `map_err`: says what could not be done to which file.
pub(crate) fn cannot(action: &str, path: &Path) -> impl Fn(io::Error) -> String {
    move |cause| format!("cannot {action} {}: {cause}", shown_path(path))
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    let parent = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}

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
        .filter(|suffix| Compression::of_suffix(suffix).is_none());
    kinds.last().is_some_and(|kind| suffixes.contains(&kind))
}
