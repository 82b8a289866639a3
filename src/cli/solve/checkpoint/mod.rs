//! `--checkpoint`: the file in which a search waits for the next run.
//!
//! Invariant: the file is missing, empty or a whole checkpoint, since a new one takes its place in one step.
//! Anything else under that name is refused and left as it is, unless `--overwrite` is given.

mod format;

use std::error::Error;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use clap::Args;

use crate::cli::outputs::OutputOptions;
use crate::cli::{console, values};
use crate::cnf::Formula;
use crate::engine::Checkpoint;
use crate::io::{Folder, FolderError, OutputFile, shown_path};
use crate::platform::lock;
use crate::race::Keeper;
use format::{Contents, Fingerprint, fingerprint};

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Race options")]
pub(super) struct CheckpointOptions {
    /// Save the search to this file now and then, and on a limit or a signal; resume from it if it exists
    #[arg(long, value_name = "FILE", conflicts_with_all = ["assume", "models"])]
    checkpoint: Option<PathBuf>,

    /// The time between two checkpoints
    #[arg(long, value_name = "SECONDS", default_value = "300", requires = "checkpoint", value_parser = values::seconds)]
    checkpoint_interval: Duration,
}

impl CheckpointOptions {
    /// Checks that the file can be written, and is none of `inputs`.
    pub(super) fn prepare(
        &self,
        output: OutputOptions,
        inputs: &[&Path],
    ) -> Result<Option<CheckpointPlace>, Box<dyn Error>> {
        let Some(path) = &self.checkpoint else {
            return Ok(None);
        };
        let file = OutputFile::new(path, inputs)?;
        let path = link_target(std::path::absolute(path)?);
        let (Some(folder), false) = (path.parent(), file.is_stream()) else {
            return Err(
                "--checkpoint needs a regular file, which it can replace and read again".into(),
            );
        };
        let folder = Folder::open(folder)?;
        Ok(Some(CheckpointPlace {
            file,
            folder,
            path,
            interval: self.checkpoint_interval,
            overwrite: output.overwrite,
        }))
    }
}

/// Where `path` leads, even if nothing is there yet, so that a link stays a link. Its links must form no circle.
fn link_target(path: PathBuf) -> PathBuf {
    match (path.parent(), path.read_link()) {
        (Some(folder), Ok(target)) => link_target(folder.join(target)),
        _ => path,
    }
}

pub(super) struct CheckpointPlace {
    pub(super) file: OutputFile,
    folder: Folder,
    path: PathBuf,
    interval: Duration,
    overwrite: bool,
}

impl CheckpointPlace {
    /// Reads what is there, which must have been saved for `input`.
    pub(super) fn open(self, input: &Formula) -> Result<CheckpointFile, String> {
        let input = fingerprint(input);
        let read = || match fs::read(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Ok(bytes) if bytes.is_empty() => Ok(None),
            bytes => match format::read(&bytes?)? {
                contents if contents.input == input => Ok(Some(contents)),
                _ => Err(io::Error::other("the checkpoint is for another formula")),
            },
        };
        let found = match read().map_err(|cause: io::Error| self.refusal(cause)) {
            Err(_) if self.overwrite => None,
            found => found.map_err(|refusal| refusal + "; --overwrite starts anew")?,
        };
        Ok(CheckpointFile {
            place: self,
            input,
            task: OnceLock::new(),
            found: Mutex::new(found),
            failure: Mutex::default(),
        })
    }

    fn refusal(&self, cause: impl std::fmt::Display) -> String {
        format!("cannot resume from {}: {cause}", shown_path(&self.path))
    }
}

pub(super) struct CheckpointFile {
    place: CheckpointPlace,
    /// Of the formula as it was read, and as the engines got it.
    input: Fingerprint,
    task: OnceLock<Fingerprint>,
    /// What the file held, until the race takes it.
    found: Mutex<Option<Contents>>,
    /// Why the latest checkpoint was not written.
    failure: Mutex<Option<FolderError>>,
}

impl CheckpointFile {
    pub(super) fn resumes(&self) -> bool {
        lock(&self.found).is_some()
    }

    /// Fails unless the latest checkpoint is on the disk.
    pub(super) fn confirm(&self) -> Result<(), FolderError> {
        lock(&self.failure).take().map_or(Ok(()), Err)
    }
}

impl Keeper for CheckpointFile {
    fn is_for(&self, formula: &Formula) -> Option<bool> {
        Some(lock(&self.found).as_ref()?.task == fingerprint(formula))
    }

    fn resume(&self, formula: &Formula) -> Result<Checkpoint, Box<dyn Error + Send + Sync>> {
        let task = *self.task.get_or_init(|| fingerprint(formula));
        match lock(&self.found).take() {
            None => Ok(Checkpoint::default()),
            Some(contents) if contents.task == task && contents.fits(formula) => Ok(contents.checkpoint),
            Some(_) => Err(self.place.refusal("the checkpoint was saved with another --engine, for which XOR lines are prepared differently").into()),
        }
    }

    /// A full disk does not end a long search: the earlier checkpoint stays, and a later one may fit.
    fn keep(&self, checkpoint: &Checkpoint) {
        let task = *self.task.get().expect("a race resumes before it saves");
        let contents = Contents {
            input: self.input,
            task,
            checkpoint: checkpoint.clone(),
        };
        let written = self
            .place
            .folder
            .replace(&self.place.path, |file| format::write(file, &contents));
        *lock(&self.failure) = written.inspect_err(|error| console::warning(error)).err();
    }

    fn interval(&self) -> Duration {
        self.place.interval
    }
}
