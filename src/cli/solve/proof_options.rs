//! The options that ask for a proof, and the files that they lead to.

use std::error::Error;
use std::path::PathBuf;

use clap::Args;

use super::cores::CoreJob;
use crate::cli::certificates::{EncodingOptions, interruptible};
use crate::cli::outputs::Outputs;
use crate::cnf::Formula;

use crate::io::{Content, OutputError, OutputFile};
use crate::proof::{CheckError, LratHints, Proof, ProofSystem, Trimmed};
use crate::race::{Outcome, Race, Verdict};

#[derive(Args)]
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
pub(super) struct ProofJob<'a> {
    options: &'a ProofOptions,
    file: Option<OutputFile>,
    pub(super) core: Option<CoreJob>,
    verify: bool,
}

impl ProofOptions {
    /// Checks the paths, and makes `race` log a proof if one is needed.
    pub(super) fn prepare(
        &self,
        outputs: &mut Outputs,
        race: &mut Race,
    ) -> Result<ProofJob<'_>, Box<dyn Error>> {
        let file =
            outputs
                .add(self.proof.as_deref(), Content::Proof)
                .map_err(|error| match error {
                    OutputError::Occupied(_) => format!(
                        "{error}; a second name is taken for the proof: {}",
                        super::ONE_FORMULA
                    ),
                    _ => error.to_string(),
                })?;
        let core = outputs
            .add(self.core.as_deref(), Content::Formula)?
            .map(|file| CoreJob {
                file,
                minimal: self.minimal,
                groups: None,
            });
        let verify = self.verify || self.lrat || core.is_some();
        let job = ProofJob {
            options: self,
            file,
            core,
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

impl ProofJob<'_> {
    pub(super) fn files(&self) -> impl Iterator<Item = &OutputFile> {
        self.file
            .iter()
            .chain(self.core.as_ref().map(|core| &core.file))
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
        let hints = if self.options.lrat {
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
        let used = self.core.as_ref().and(trimmed.as_ref()).map(Trimmed::core);
        if let Some(file) = &self.file {
            let encoding = self.options.encoding.encoding(Some(file));
            file.write(|out| match trimmed.filter(|_| self.options.lrat) {
                Some(trimmed) => trimmed.write_lrat(&mut interruptible(out, interrupt), encoding),
                None => proof.write_drat(interruptible(out, interrupt), encoding),
            })?;
        }
        // Last, since a limit ends the search for a smaller core, and must still find the proof complete.
        if let Some((core, used)) = self.core.as_ref().zip(used) {
            core.write(formula, used, race)?;
        }
        Ok(())
    }
}

#[derive(Debug, thiserror::Error)]
#[error("internal error: the proof does not pass the check: {0}")]
struct WrongProof(CheckError);
