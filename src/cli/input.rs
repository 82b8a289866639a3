//! Reading the formula that a command was given, with its warnings and errors in the user's terms.

use std::path::Path;

use super::console;
use crate::dimacs::{self, Input, ReadError, Strictness, Wants};
use crate::io::{open, shown_input};

/// A formula that could not be read.
#[derive(Debug, thiserror::Error)]
#[error("{name}: {cause}")]
pub(super) struct InputError {
    name: String,
    pub(super) cause: ReadError,
}

// Every command that reads a formula takes these.
#[derive(clap::Args, Clone, Copy, Debug)]
pub(super) struct InputOptions {
    /// Treat every warning about the input as an error
    #[arg(long, overrides_with = "relaxed")]
    strict: bool,

    /// Read an input that may be cut off as it is, with a warning
    #[arg(long)]
    relaxed: bool,

    #[arg(skip)]
    pub(super) wants: Wants,
}

impl InputOptions {
    pub(super) fn strictness(self) -> Strictness {
        match (self.strict, self.relaxed) {
            (true, _) => Strictness::Strict,
            (_, true) => Strictness::Relaxed,
            _ => Strictness::Default,
        }
    }

    /// Reads the file at `path`, or standard input for `-`.
    pub(super) fn read_silently(self, path: &Path) -> Result<Input, ReadError> {
        let source = open(path)?;
        // Without a header and a hard clause, only the name is sure to tell WCNF from CNF. A compression's suffix may follow.
        let name = path.to_string_lossy().to_lowercase();
        if !self.wants.weights
            && name.rsplit('.').take(2).find(|part| part.ends_with("cnf")) == Some("wcnf")
        {
            return Err(ReadError::weighted());
        }
        dimacs::read_noting(source, self.strictness(), self.wants)
    }

    /// Reads it, and prints the warnings.
    pub(super) fn read(self, path: &Path) -> Result<Input, InputError> {
        let input = self.read_silently(path).map_err(|cause| InputError {
            name: shown_input(path),
            cause,
        })?;
        // A warning leaves out the file's name, in which a client that merges both streams might find a status word.
        for warning in &input.warnings {
            console::warning(warning);
        }
        Ok(input)
    }
}
