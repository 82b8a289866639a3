//! Folders of results. One is checked before any work starts, and each of its files changes in one step.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use sha2::{Digest, Sha256};

use super::{cannot, folder_of, is_standard_stream};
use crate::io::Fill;
use crate::platform::os::sync_folder;

/// Creates the folder if need be, and makes sure that it takes files.
pub(crate) fn prepare_folder(path: &Path) -> Result<(), String> {
    if is_standard_stream(path) {
        return Err("these results are several files, so `-` cannot stand for their folder".into());
    }
    fs::create_dir_all(path).map_err(cannot("create the folder", path))?;
    tempfile::tempfile_in(path).map_err(cannot("write in", path))?;
    Ok(())
}

/// Puts `bytes` at `path` in one step, so that readers see the old file or the new one, never a part. Returns once
/// they are on the disk.
pub(crate) fn replace_file(path: &Path, bytes: &[u8]) -> Result<(), String> {
    replace_file_with(path, Box::new(|file| file.write_all(bytes)))
}

/// As [`replace_file`], with what `fill` writes.
pub(crate) fn replace_file_with(path: &Path, fill: Fill) -> Result<(), String> {
    let folder = folder_of(path);
    let replace = || {
        let mut draft = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        fill(draft.as_file_mut())?;
        draft.as_file().sync_all()?;
        draft.persist(path)?;
        sync_folder(folder)
    };
    replace().map_err(cannot("write", path))
}

/// The SHA-256 of a file's bytes, as `sha256sum` prints it.
pub(crate) fn sha256_of_file(path: &Path) -> io::Result<String> {
    let mut hasher = Sha256::new();
    io::copy(&mut File::open(path)?, &mut hasher)?;
    Ok(format!("{:x}", hasher.finalize()))
}
