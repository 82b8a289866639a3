//! The options that ask for a proof, and the files that they lead to.

use std::error::Error;
use std::io;
use std::path::{Path, PathBuf};

use clap::Args;

use crate::cli::output_file::{OutputError, OutputFile};
use crate::cnf::Formula;
use crate::race::{Outcome, Race};

#[derive(Args, Clone, Debug)]
pub(super) struct ProofOptions {
    /// Where to write a proof if there is no model (binary DRAT)
    #[arg(index = 2, value_name = "PROOF", help_heading = None::<&str>)]
    proof: Option<PathBuf>,
}

/// What has to be done about proofs, once the paths are known to be safe.
pub(super) struct ProofJob {
    file: Option<OutputFile>,
}

impl ProofOptions {
    /// Checks the paths, and makes `race` log a proof if one is needed.
    pub(super) fn prepare(&self, input: &Path, race: &mut Race) -> Result<ProofJob, Box<dyn Error>> {
        let file = OutputFile::optional(self.proof.as_deref(), &[input]).map_err(|error| match error {
            OutputError::IsFormula(_) => format!("{error} with a proof; {}", super::ONE_FORMULA),
            _ => error.to_string(),
        })?;
        race.proof_folder = file.as_ref().map(OutputFile::scratch_folder);
        Ok(ProofJob { file })
    }
}

impl ProofJob {
    pub(super) fn files(&self) -> impl Iterator<Item = &OutputFile> {
        self.file.iter()
    }

    /// Runs before the status line. Without a refutation the file is emptied, so that no stale proof remains.
    pub(super) fn finish(&self, _formula: &Formula, outcome: &mut Outcome) -> Result<(), Box<dyn Error>> {
        let Some(file) = &self.file else { return Ok(()) };
        Ok(file.write(|out| match &mut outcome.proof {
            Some(proof) => io::copy(&mut proof.bytes()?, out).map(drop),
            None => Ok(()),
        })?)
    }
}
