//! The options that ask for a proof, and the files that they lead to.

use std::error::Error;
use std::path::{Path, PathBuf};

use clap::Args;

use super::cores::CoreJob;
use crate::cli::certificates::{EncodingOptions, Interruptible};
use crate::cli::outputs::OutputOptions;
use crate::cnf::Formula;

use crate::io::{Content, OutputError, OutputFile};
use crate::proof::{CheckError, Encoding, LratHints, Proof, ProofSystem};
use crate::race::{Outcome, Race, Verdict};

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Proof options")]
pub(super) struct ProofOptions {
    /// Where to write a proof if there is no model (by default binary DRAT)
    #[arg(index = 2, value_name = "PROOF", help_heading = None::<&str>)]
    proof: Option<PathBuf>,

    /// Write the proof as LRAT, checked and trimmed
    #[arg(long, requires = "proof")]
    lrat: bool,

    /// Let the LRAT proof introduce variables: often far faster, but older checkers refuse it
    #[arg(long, requires = "lrat")]
    new_variables: bool,

    /// Write the proof as DSR, which can also express symmetry
    #[arg(long, requires = "proof", conflicts_with = "lrat")]
    dsr: bool,

    #[command(flatten)]
    encoding: EncodingOptions,

    /// Check the proof before answering that there is no model
    #[arg(long)]
    verify: bool,

    /// If there is no model, write a subset of the clauses that has none to a file
    #[arg(long, value_name = "FILE")]
    core: Option<PathBuf>,

    /// Write the core as the numbers of the input's lines
    #[arg(long, requires = "core")]
    pub(super) core_lines: bool,

    /// Shrink the core, or the failed assumptions, until nothing can be left out
    #[arg(long)]
    pub(super) minimal: bool,
}

/// What has to be done about proofs, once the paths are known to be safe.
pub(super) struct ProofJob {
    file: Option<OutputFile>,
    core: Option<OutputFile>,
    pub(super) core_job: CoreJob,
    lrat: bool,
    encoding: Encoding,
    verify: bool,
}

impl ProofOptions {
    /// Checks the paths, and makes `race` log a proof if one is needed.
    pub(super) fn prepare(
        &self,
        output: OutputOptions,
        inputs: &[&Path],
        race: &mut Race,
    ) -> Result<ProofJob, Box<dyn Error>> {
        let file = output
            .file(self.proof.as_deref(), Content::Proof, inputs)
            .map_err(|error| match error {
                OutputError::Occupied(_) => format!(
                    "{error}; a second name is taken for the proof: {}",
                    super::ONE_FORMULA
                ),
                _ => error.to_string(),
            })?;
        let core = output.file(self.core.as_deref(), Content::Formula, inputs)?;
        let verify = self.verify || self.lrat || core.is_some();
        let job = ProofJob {
            encoding: self.encoding.encoding(file.as_ref()),
            file,
            core,
            core_job: CoreJob {
                minimal: self.minimal,
                groups: None,
            },
            lrat: self.lrat,

            verify,
        };
        let beside_output = job.files().next().map(OutputFile::scratch_folder);
        race.proof_folder = beside_output.or_else(|| verify.then(std::env::temp_dir));
        race.proof_system = self.system();
        Ok(job)
    }

    /// The strongest reasoning that the proof's reader can check. With no file, that reader is our own checker.
    fn system(&self) -> ProofSystem {
        if self.dsr || self.proof.is_none() {
            ProofSystem::Substitution
        } else if self.lrat && !self.new_variables {
            ProofSystem::Resolution
        } else {
            ProofSystem::Extended
        }
    }
}

impl ProofJob {
    pub(super) fn wants_core(&self) -> bool {
        self.core.is_some()
    }

    pub(super) fn files(&self) -> impl Iterator<Item = &OutputFile> {
        self.file.iter().chain(&self.core)
    }

    /// Runs before the status line. A refutation whose check or files are interrupted becomes unknown.
    /// Without a refutation the files are emptied, so that no stale proof remains.
    pub(super) fn finish(
        &self,
        formula: &Formula,
        outcome: &mut Outcome,
        race: &Race,
    ) -> Result<(), Box<dyn Error>> {
        if let Some(proof) = outcome.proof.take() {
            match self.deliver(formula, proof, race) {
                Err(error) if race.interrupt.is_raised() && !error.is::<WrongProof>() => {
                    (outcome.verdict, outcome.winner) = (Verdict::Unknown, None);
                }
                other => return other,
            }
        }
        for file in self.files() {
            file.write(|_| Ok(()))?;
        }
        Ok(())
    }

    fn deliver(
        &self,
        formula: &Formula,
        mut proof: Proof,
        race: &Race,
    ) -> Result<(), Box<dyn Error>> {
        let interrupt = &race.interrupt;
        let hints = if self.lrat {
            LratHints::Keep
        } else {
            LratHints::Discard
        };
        let trimmed = match self
            .verify
            .then(|| proof.check(formula, hints, &|| interrupt.is_raised()))
            .transpose()
        {
            Err(error @ CheckError::Rejected(_)) => return Err(WrongProof(error).into()),
            other => other?,
        };
        let core = self
            .core
            .as_ref()
            .zip(trimmed.as_ref())
            .map(|(file, trimmed)| (file, trimmed.core()));
        if let Some(file) = &self.file {
            file.write(|out| match trimmed.filter(|_| self.lrat) {
                Some(trimmed) => {
                    trimmed.write_lrat(Interruptible { out, interrupt }, self.encoding)
                }
                None => proof.write_drat(Interruptible { out, interrupt }, self.encoding),
            })?;
        }
        // Last, since a limit ends the search for a smaller core, and must still find the proof complete.
        if let Some((file, core)) = core {
            self.core_job.write(file, formula, core, race)?;
        }
        Ok(())
    }
}

#[derive(Debug, thiserror::Error)]
#[error("internal error: the proof does not pass the check: {0}")]
struct WrongProof(CheckError);
