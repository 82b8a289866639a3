//! `--checkpoint`: the file in which a search waits for the next run.
//!
//! Invariant: the file is missing, empty or a whole checkpoint, since a new one takes its place in one step.
//! Anything else under that name is refused and left as it is, unless `--overwrite` is given.

mod format;

use std::error::Error;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::PathBuf;
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use clap::Args;

use crate::cli::outputs::Outputs;
use crate::cli::{console, values};
use crate::cnf::Formula;
use crate::engine::Checkpoint;
use crate::io::{Folder, FolderError, shown_path};
use crate::platform::lock;
use crate::race::Keeper;
use format::{Contents, Fingerprint, fingerprint};

#[derive(Args)]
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
    /// Checks that the file can be written.
    pub(super) fn prepare(
        &self,
        outputs: &mut Outputs,
    ) -> Result<Option<CheckpointFile>, Box<dyn Error>> {
        let Some(path) = &self.checkpoint else {
            return Ok(None);
        };
        let file = outputs.claim(path)?;
        let path = link_target(std::path::absolute(path)?);
        let (Some(folder), false) = (path.parent(), file.is_stream()) else {
            return Err(
                "--checkpoint needs a regular file, which it can replace and read again".into(),
            );
        };
        Ok(Some(CheckpointFile {
            folder: Folder::open(folder)?,
            path,
            interval: self.checkpoint_interval,
            overwrite: outputs.overwrite,
            input: Fingerprint::default(),
            task: OnceLock::new(),
            found: Mutex::default(),
            failure: Mutex::default(),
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

pub(super) struct CheckpointFile {
    folder: Folder,
    path: PathBuf,
    interval: Duration,
    overwrite: bool,
    /// Of the formula as it was read, and as the engines got it.
    input: Fingerprint,
    task: OnceLock<Fingerprint>,
    /// What the file held, until the race takes it.
    found: Mutex<Option<Contents>>,
    /// Why the latest checkpoint was not written.
    failure: Mutex<Option<FolderError>>,
}

impl CheckpointFile {
    /// Reads what is there, which must have been saved for `input`, and tells whether there is a search to resume.
    pub(super) fn load(&mut self, input: &Formula) -> Result<bool, String> {
        self.input = fingerprint(input);
        let read = || match fs::read(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Ok(bytes) if bytes.is_empty() => Ok(None),
            bytes => match format::read(&bytes?)? {
                contents if contents.input == self.input => Ok(Some(contents)),
                _ => Err(io::Error::other("the checkpoint is for another formula")),
            },
        };
        match read() {
            Ok(found) => *lock(&self.found) = found,
            Err(_) if self.overwrite => {}
            Err(cause) => return Err(self.refusal(cause) + "; --overwrite starts anew"),
        }
        Ok(lock(&self.found).is_some())
    }

    fn refusal(&self, cause: impl std::fmt::Display) -> String {
        format!("cannot resume from {}: {cause}", shown_path(&self.path))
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
            Some(_) => Err(self.refusal("the checkpoint was saved with another --engine, for which XOR lines are prepared differently").into()),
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
            .folder
            .replace(&self.path, |file| format::write(file, &contents));
        *lock(&self.failure) = written.inspect_err(|error| console::warning(error)).err();
    }

    fn interval(&self) -> Duration {
        self.interval
    }
}
