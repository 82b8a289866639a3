//! Any solvers on any formulas, as child processes under limits.
//!
//! Solvers run one at a time, so that none slows another. All get the same plain copy of a formula, made before
//! the clock starts, and every model is checked against it. Each run goes into the [`Ledger`] as soon as it ends.

mod charts;
mod child;
mod contestant;
mod inputs;
mod judge;
mod ledger;
mod score;

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

pub(crate) use child::Limits;
pub(crate) use contestant::{Contestant, NamedCommand};
pub(crate) use inputs::find_formulas;
pub(crate) use judge::RunResult;
pub(crate) use ledger::{Ledger, Record};
pub(crate) use score::{Score, Scoreboard};

use crate::cnf::Formula;
use crate::dimacs;
use crate::engine::Interrupt;
use crate::io::{FolderError, sha256_of_file};
use ledger::{Key, Text};

#[derive(Debug, thiserror::Error)]
pub(crate) enum BenchError {
    #[error(transparent)]
    Folder(#[from] FolderError),
    #[error("{0:?} is neither a regular file nor a folder with .cnf or .dimacs files")]
    NoFormulas(PathBuf),
    #[error(
        "the solver {name:?} needs the program {program:?}, which is missing or not executable"
    )]
    MissingProgram { name: String, program: String },
    #[error("cannot run the solver {name:?}: {source}")]
    Run { name: String, source: io::Error },
    #[error("cannot resume from {path:?}: {reason}")]
    Resume { path: PathBuf, reason: String },
    /// The one error after which the other formulas can still be run.
    #[error("{path:?}: {reason}")]
    BadFormula { path: PathBuf, reason: String },
    #[error("interrupted")]
    Interrupted,
}

pub(crate) struct Bench {
    /// At least one, with distinct names.
    pub(crate) contestants: Vec<Contestant>,
    pub(crate) limits: Limits,
    pub(crate) interrupt: Interrupt,
}

impl Bench {
    /// A record for each contestant on the formula at `path`: the ledger's, or else that of a run made now.
    /// `on_record` gets each one, and whether it is new.
    pub(crate) fn run_formula(
        &self,
        path: &Path,
        ledger: &mut Ledger,
        mut on_record: impl FnMut(&Record, bool),
    ) -> Result<Vec<Record>, BenchError> {
        let sha256 = sha256_of_file(path).map_err(|error| bad_formula(path, error))?;
        let file = Text::new(&path.to_string_lossy());
        let mut copy = None;
        let mut records = Vec::new();
        for contestant in &self.contestants {
            let key = Key {
                file: file.clone(),
                sha256: sha256.clone(),
                solver: Text::new(&contestant.name),
            };
            let earlier = ledger.find(&key).cloned();
            let is_new = earlier.is_none();
            let record = match (earlier, &mut copy) {
                (Some(record), _) => record,
                (None, Some(copy)) => ledger.add(self.run_once(contestant, key, copy)?)?,
                (None, None) => ledger.add(self.run_once(
                    contestant,
                    key,
                    copy.insert(PlainCopy::of(path)?),
                )?)?,
            };
            on_record(&record, is_new);
            records.push(record);
        }
        Ok(records)
    }

    fn run_once(
        &self,
        contestant: &Contestant,
        key: Key,
        copy: &PlainCopy,
    ) -> Result<Record, BenchError> {
        let attempt = || {
            let (output, errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
            let mut command = contestant.command(&copy.path);
            command
                .stdout(output.try_clone()?)
                .stderr(errors.try_clone()?);
            let report = child::supervise(&mut command, self.limits, &self.interrupt)?;
            let judgement = judge::judge(report.ending, &output, &errors, &copy.formula)?;
            Ok(judgement
                .map(|judgement| Record::new(key, contestant, self.limits, &report, judgement)))
        };
        let record = attempt().map_err(|source| BenchError::Run {
            name: contestant.name.clone(),
            source,
        })?;
        record.ok_or(BenchError::Interrupted)
    }
}

fn bad_formula(path: &Path, reason: impl ToString) -> BenchError {
    BenchError::BadFormula {
        path: path.to_owned(),
        reason: reason.to_string(),
    }
}

/// A formula as bare DIMACS in a temporary file, which goes when this does.
struct PlainCopy {
    formula: Formula,
    path: PathBuf,
    _folder: TempDir,
}

impl PlainCopy {
    fn of(original: &Path) -> Result<Self, BenchError> {
        let input = dimacs::read_file(original).map_err(|error| bad_formula(original, error))?;
        if input.cubes.is_some() {
            return Err(bad_formula(
                original,
                "this is iCNF, and solvers are compared on CNF",
            ));
        }
        let folder = TempDir::with_prefix("racesat-")
            .map_err(FolderError::cannot("write in", &std::env::temp_dir()))?;
        let path = folder.path().join("formula.cnf");
        let written =
            File::create_new(&path).and_then(|file| dimacs::write_formula(file, &input.formula));
        written.map_err(FolderError::cannot("write", &path))?;
        Ok(Self {
            formula: input.formula,
            path,
            _folder: folder,
        })
    }
}
