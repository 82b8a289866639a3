//! A folder of results. It is checked before any work starts, and a file in it is replaced only on request.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::platform::os::sync_folder;

#[derive(Debug, thiserror::Error)]
pub(crate) enum FolderError {
    #[error("cannot {action} {path:?}: {source}")]
    Io {
        action: &'static str,
        path: PathBuf,
        source: io::Error,
    },
    #[error("{0:?} already exists; choose another folder, or remove the earlier results")]
    Occupied(PathBuf),
    #[error("these results are several files, so `-` cannot stand for their folder")]
    Dash,
}

impl FolderError {
    /// For `map_err`: says what could not be done to which file.
    pub(crate) fn cannot(action: &'static str, path: &Path) -> impl Fn(io::Error) -> Self {
        move |source| Self::Io {
            action,
            path: path.to_owned(),
            source,
        }
    }
}

pub(crate) struct Folder(PathBuf);

impl Folder {
    /// Creates the folder if need be, and makes sure that it takes files.
    pub(crate) fn open(path: &Path) -> Result<Self, FolderError> {
        if super::is_standard_stream(path) {
            return Err(FolderError::Dash);
        }
        fs::create_dir_all(path).map_err(FolderError::cannot("create the folder", path))?;
        tempfile::tempfile_in(path).map_err(FolderError::cannot("write in", path))?;
        Ok(Self::at(path))
    }

    /// A folder that may only be read, or not exist yet.
    pub(crate) fn at(path: &Path) -> Self {
        Self(path.to_owned())
    }

    pub(crate) fn root(&self) -> &Path {
        &self.0
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.join(name)
    }

    /// Fails if anything has this name, even a link that leads nowhere.
    pub(crate) fn check_vacant(&self, name: &str) -> Result<(), FolderError> {
        let path = self.path(name);
        if path.symlink_metadata().is_ok() {
            Err(FolderError::Occupied(path))
        } else {
            Ok(())
        }
    }

    /// Makes a new file with what `fill` writes, and waits until it is on the disk.
    pub(crate) fn create(
        &self,
        name: &str,
        fill: impl FnOnce(&mut File) -> io::Result<()>,
    ) -> Result<(), FolderError> {
        let path = self.path(name);
        let written = File::create_new(&path)
            .and_then(|mut file| fill(&mut file).and_then(|()| file.sync_all()));
        written.map_err(FolderError::cannot("write", &path))
    }

    /// Puts what `fill` writes under `name` in one step, so that readers see the old file or the new one, never a part.
    pub(crate) fn replace(
        &self,
        name: impl AsRef<Path>,
        fill: impl FnOnce(&mut File) -> io::Result<()>,
    ) -> Result<(), FolderError> {
        let path = self.path(name);
        let replace = || {
            let mut draft =
                tempfile::Builder::new().make_in(&self.0, |path| File::create_new(path))?;
            fill(draft.as_file_mut())?;
            draft.as_file().sync_all()?;
            draft.persist(&path)?;
            self.sync()
        };
        replace().map_err(FolderError::cannot("write", &path))
    }

    /// Waits until the names in the folder are on the disk, where the file system can tell.
    pub(crate) fn sync(&self) -> io::Result<()> {
        sync_folder(&self.0)
    }
}

/// The SHA-256 of a file's bytes, as `sha256sum` prints it.
pub(crate) fn sha256_of_file(path: &Path) -> io::Result<String> {
    let mut hasher = Sha256::new();
    io::copy(&mut File::open(path)?, &mut hasher)?;
    Ok(format!("{:x}", hasher.finalize()))
}
