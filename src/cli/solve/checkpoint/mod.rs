//! `--checkpoint`: the file in which a search waits for the next run.
//!
//! Invariant: the file is missing, empty or a whole checkpoint, since a new one takes its place in one step.
//! Anything else under that name is refused and left as it is, unless `--overwrite` is given.

mod format;

use std::fs;
use std::io::ErrorKind;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use crate::cli::outputs::Outputs;
use crate::cli::{console, values, watchdog};
use crate::cnf::Formula;
use crate::engine::Checkpoint;
use crate::io::{Failure, folder_of, prepare_folder, replace_file, shown_path};
use crate::platform::lock;
use crate::race::{Keeper, Outcome, Race, Verdict};
use format::{Body, Fingerprint, fingerprint};

#[derive(clap::Args)]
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
    pub(super) fn prepare(&self, outputs: &mut Outputs) -> Result<Option<CheckpointFile>, Failure> {
        let Some(path) = &self.checkpoint else {
            return Ok(None);
        };
        if outputs.claim(path)?.is_stream() {
            return Err(
                "--checkpoint needs a regular file, which it can replace and read again".into(),
            );
        }
        let path = link_target(std::path::absolute(path)?);
        prepare_folder(folder_of(&path))?;
        Ok(Some(CheckpointFile {
            path,
            interval: self.checkpoint_interval,
            overwrite: outputs.overwrite,
            ..CheckpointFile::default()
        }))
    }
}

/// Where `path` leads, even if nothing is there yet, so that a link stays a link. Its links must form no circle.
fn link_target(path: PathBuf) -> PathBuf {
    match path.read_link() {
        Ok(target) => link_target(folder_of(&path).join(target)),
        Err(_) => path,
    }
}

#[derive(Default)]
pub(super) struct CheckpointFile {
    path: PathBuf,
    interval: Duration,
    overwrite: bool,
    /// Of the formula as it was read, and as the engines got it.
    input: Fingerprint,
    task: OnceLock<Fingerprint>,
    /// What the file held, until the race takes it.
    found: Mutex<Option<Body>>,
    /// Why the latest checkpoint was not written.
    failure: Mutex<Option<String>>,
}

impl CheckpointFile {
    /// Reads what is there, which must have been saved for `input`, and tells whether there is a search to resume.
    pub(super) fn load(&mut self, input: &Formula) -> Result<bool, String> {
        self.input = fingerprint(input);
        let found = match fs::read(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(false),
            Err(error) => Err(error.to_string()),
            Ok(bytes) if bytes.is_empty() => return Ok(false),
            Ok(bytes) => format::read(&bytes),
        };
        let cause = match found {
            Ok(body) if body.input == self.input => {
                self.found = Some(body).into();
                return Ok(true);
            }
            _ if self.overwrite => return Ok(false),
            Ok(_) => "the checkpoint is for another formula".to_owned(),
            Err(cause) => cause,
        };
        Err(self.refusal(&cause) + "; --overwrite starts anew")
    }

    fn refusal(&self, cause: &str) -> String {
        format!("cannot resume from {}: {cause}", shown_path(&self.path))
    }

    /// Runs `race` from what has been loaded. Without an answer, that fails unless the latest checkpoint is on the disk.
    pub(super) fn race(self, race: &mut Race, formula: &Formula) -> Result<Outcome, Failure> {
        let file = Arc::new(self);
        watchdog::allow_for_saving();
        race.keeper = Some(file.clone());
        let outcome = race.run(formula)?;
        match lock(&file.failure).take() {
            Some(failure) if outcome.verdict == Verdict::Unknown => Err(failure.into()),
            _ => Ok(outcome),
        }
    }
}

impl Keeper for CheckpointFile {
    fn is_for(&self, formula: &Formula) -> Option<bool> {
        Some(lock(&self.found).as_ref()?.task == fingerprint(formula))
    }

    fn resume(&self, formula: &Formula) -> Result<Checkpoint, Failure> {
        let task = *self.task.get_or_init(|| fingerprint(formula));
        let checkpoint = match lock(&self.found).take() {
            None => Ok(Checkpoint::default()),
            Some(body) if body.task == task => body
                .into_checkpoint(formula.variable_count())
                .ok_or(format::DAMAGED),
            Some(_) => Err(
                "the checkpoint was saved with another --engine, for which XOR lines are prepared differently",
            ),
        };
        checkpoint.map_err(|cause| self.refusal(cause).into())
    }

    /// A full disk does not end a long search: the earlier checkpoint stays, and a later one may fit.
    fn keep(&self, checkpoint: &Checkpoint) {
        let task = *self.task.get().expect("a race resumes before it saves");
        let written = replace_file(&self.path, &format::to_bytes(self.input, task, checkpoint));
        *lock(&self.failure) = written.inspect_err(|error| console::warning(error)).err();
    }

    fn interval(&self) -> Duration {
        self.interval
    }
}
