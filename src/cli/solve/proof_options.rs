//! The options that ask for a proof, and the files that they lead to.

use std::path::PathBuf;

use super::ONE_FORMULA;
use crate::cli::certificates::{EncodingOptions, interruptible};
use crate::cli::console;
use crate::cli::outputs::Outputs;
use crate::cnf::Formula;
use crate::dimacs;
use crate::io::{Content, Failure, OutputFile};
use crate::proof::{CheckError, LratHints, Proof, ProofSystem, Trimmed};
use crate::race::{Outcome, Race, Verdict};
use crate::sorting::distinct;

#[derive(clap::Args)]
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
    pub(super) core: Option<OutputFile>,
    /// For each clause its group or its line, if the core is to name those.
    pub(super) groups: Option<Vec<usize>>,
}

impl ProofOptions {
    /// Checks the paths, and makes `race` log a proof if one is needed.
    pub(super) fn prepare(
        &self,
        outputs: &mut Outputs,
        race: &mut Race,
    ) -> Result<ProofJob<'_>, String> {
        let file = outputs.add(self.proof.as_deref(), Content::Proof);
        let job = ProofJob {
            options: self,
            file: file.map_err(|error| {
                format!("{error}; a second name is taken for the proof: {ONE_FORMULA}")
            })?,
            core: outputs.add(self.core.as_deref(), Content::Formula)?,
            groups: None,
        };
        let beside_output = job.files().next().map(OutputFile::scratch_folder);
        race.proof_folder = beside_output.or_else(|| self.verify.then(std::env::temp_dir));
        // The strongest reasoning that the proof's reader can check. With no file, that reader is our own checker.
        race.proof_system = if self.dsr || self.proof.is_none() {
            ProofSystem::Substitution
        } else if self.lrat && !self.new_variables {
            ProofSystem::Resolution
        } else {
            ProofSystem::Extended
        };
        Ok(job)
    }
}

impl ProofJob<'_> {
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
    ) -> Result<(), Failure> {
        if let Some(proof) = outcome.proof.take() {
            match self.deliver(formula, proof, race) {
                Err(error) if matches!(error.downcast_ref(), Some(CheckError::Rejected(_))) => {
                    return Err(format!(
                        "internal error: the proof does not pass the check: {error}"
                    )
                    .into());
                }
                Err(_) if race.interrupt.is_raised() => {
                    outcome.verdict = Verdict::Unknown;
                    outcome.winner = None;
                }
                other => return other,
            }
        }
        for file in self.files() {
            file.write(|_| Ok(()))?;
        }
        Ok(())
    }

    fn deliver(&self, formula: &Formula, mut proof: Proof, race: &Race) -> Result<(), Failure> {
        let (options, interrupt) = (self.options, &race.interrupt);
        let hints = if options.lrat {
            LratHints::Keep
        } else {
            LratHints::Discard
        };
        let mut trimmed = None;
        if options.verify || options.lrat || self.core.is_some() {
            trimmed = Some(proof.check(formula, hints, &|| interrupt.is_raised())?);
        }
        let used = self.core.as_ref().and(trimmed.as_ref()).map(Trimmed::core);
        if let Some(file) = &self.file {
            let encoding = options.encoding.encoding(file);
            file.write(|out| match trimmed.filter(|_| options.lrat) {
                Some(trimmed) => trimmed.write_lrat(&mut interruptible(out, interrupt), encoding),
                None => proof.write_drat(interruptible(out, interrupt), encoding),
            })?;
        }
        // Last, since a limit ends the search for a smaller core, and must still find the proof complete.
        if let (Some(file), Some(used)) = (&self.core, used) {
            self.write_core(file, formula, used, race)?;
        }
        Ok(())
    }

    /// Writes the clauses that the proof has `used`, or the numbers of their groups, made minimal if that is asked for.
    fn write_core(
        &self,
        file: &OutputFile,
        formula: &Formula,
        used: Vec<usize>,
        race: &Race,
    ) -> Result<(), String> {
        // Without groups each clause is one by itself. Group 0 is part of every core, and is not listed.
        let group = |clause: usize| {
            self.groups
                .as_ref()
                .map_or(clause + 1, |groups| groups[clause])
        };
        let mut core = distinct(used.into_iter().map(group).filter(|&group| group > 0));
        if self.options.minimal {
            let is_kept =
                |&clause: &usize| group(clause) == 0 || core.binary_search(&group(clause)).is_ok();
            let clauses = (0..formula.clause_count()).filter(is_kept);
            let kept = formula.filtered(|clause, _| is_kept(&clause));
            let smaller = race.minimal_core(&kept, &Vec::from_iter(clauses.map(group)));
            warn_unless_minimal(smaller.as_ref().is_some_and(|smaller| smaller.is_minimal));
            core = smaller.map_or(core, |smaller| smaller.groups);
        }
        file.write(|out| {
            if self.groups.is_none() {
                let clauses =
                    formula.filtered(|clause, _| core.binary_search(&group(clause)).is_ok());
                return dimacs::write_formula(out, &clauses);
            }
            for number in core {
                writeln!(out, "{number}")?;
            }
            Ok(())
        })
    }
}

pub(super) fn warn_unless_minimal(is_minimal: bool) {
    if !is_minimal {
        console::warning(
            "the run ended before the core was known to be minimal; it is the smallest so far",
        );
    }
}
