//! Any solvers on any formulas, as child processes under limits.
//!
//! All get the same plain copy of a formula, made before the clock starts, and every model and proof is checked
//! against it after the clock stops. Each run goes into the [`Ledger`] as soon as it ends.

mod charts;
mod child;
mod contestant;
mod expected;
mod judge;
mod ledger;
mod report;
mod score;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use rayon::iter::{ParallelBridge, ParallelIterator};
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

pub(crate) use child::{Clock, Limits};
pub(crate) use contestant::{Contestant, NamedCommand};
pub(crate) use expected::Expected;
pub(crate) use ledger::Ledger;
pub(crate) use report::report;

use super::records::{FORMAT, Text};
use super::report::Report;
use crate::cnf::Formula;
use crate::dimacs;
use crate::engine::Interrupt;
use crate::io::sha256_of_file;
use crate::platform::lock;
use judge::RunResult;

/// A row of `runs.csv`. Resuming may write the table anew, so a column that we do not know must be refused.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Record {
    file: Text,
    solver: Text,
    result: RunResult,
    seconds: f64,
    cpu_seconds: f64,
    peak_mb: Option<u64>,
    /// What went wrong, if anything did.
    note: Text,
    command: Text,
    time_limit: f64,
    memory_limit: Option<u64>,
    /// Of the formula's file.
    sha256: Text,
    seed: usize,
    clock: Clock,
    expected: Option<RunResult>,
    /// The hash of the solver's programs, which format 1 lacks.
    program: Text,
    /// The solver's place in the command line.
    place: usize,
    /// Only in the first row that each command has written.
    invocation: Text,
    format: u32,
    /// Whether the formula is known to have a model, once all runs on it have been scored.
    #[serde(skip)]
    truth: Option<bool>,
}

impl Record {
    pub(crate) const FIRST_COLUMNS: &str = "file,solver,result,seconds,cpu_seconds,peak_mb,note,command,time_limit,memory_limit,sha256,";

    /// What makes a run the same run.
    fn key(&self) -> ([Text; 4], usize) {
        (
            [&self.file, &self.sha256, &self.solver, &self.program].map(Text::clone),
            self.seed,
        )
    }

    /// The seconds by the benchmark's clock.
    fn time(&self) -> f64 {
        match self.clock {
            Clock::Wall => self.seconds,
            Clock::Cpu => self.cpu_seconds,
        }
    }

    /// A line of progress, with the solver's name padded to `width`.
    pub(crate) fn line(&self, width: usize) -> String {
        let (solver, time, result) = (&self.solver, self.time(), self.result);
        format!(
            "{solver:width$}  {time:9.3} s  {result:13}  {}  {}",
            self.file, self.note
        )
    }
}

pub(crate) struct Bench {
    /// At least one, with distinct names.
    pub(crate) contestants: Vec<Contestant>,
    /// Each contestant gets the seeds below this one on each formula.
    pub(crate) runs: usize,
    pub(crate) limits: Limits,
    pub(crate) expected: Expected,
    pub(crate) interrupt: Interrupt,
}

impl Bench {
    /// Makes the runs on `paths` that `ledger` lacks, as many at once as the current pool has threads. `on_run` gets
    /// each new record, and `None` for an old one. A file for which `read` has no formula is left out.
    pub(crate) fn run(
        &self,
        paths: &[PathBuf],
        ledger: Ledger,
        read: impl Fn(&Path) -> Option<Formula> + Sync,
        on_run: impl Fn(Option<&Record>) + Sync,
    ) -> Result<Option<Report>, String> {
        let (mut done, mut wanted) = (HashSet::new(), HashSet::new());
        let mut names: HashMap<_, BTreeSet<_>> = HashMap::new();
        for record in &ledger.records {
            done.insert(record.key());
            names
                .entry(record.sha256.clone())
                .or_default()
                .insert(record.file.clone());
        }
        let ledger = Mutex::new(ledger);
        let paths = paths.iter().take_while(|_| !self.interrupt.is_raised());
        let jobs = paths.flat_map(|path| {
            // What cannot be hashed cannot be read either, and `read` says why.
            let sha256 = Text::new(sha256_of_file(path).unwrap_or_default());
            let file = ledger::claim_name(path, names.entry(sha256.clone()).or_default());
            let mut missing = Vec::new();
            for record in self.blank_records(file, sha256) {
                wanted.insert(record.key());
                if done.contains(&record.key()) {
                    on_run(None);
                } else {
                    missing.push(record);
                }
            }
            let formula = missing.first().and_then(|_| read(path));
            let copy = formula.map(|formula| {
                PlainCopy::of(formula).map_err(|cause| {
                    format!(
                        "cannot copy {path:?} to {:?}: {cause}",
                        std::env::temp_dir()
                    )
                })
            });
            missing
                .into_iter()
                .filter_map(move |record| Some((record, copy.clone()?)))
        });
        jobs.par_bridge().try_for_each(|(mut record, copy)| {
            if !self.interrupt.is_raised() {
                let attempt = self.run_once(&mut record, &*copy?);
                attempt
                    .map_err(|cause| format!("cannot run the solver {}: {cause}", record.solver))?;
            }
            // A signal to the whole job reaches the solver too, and what it then says is no result.
            if !self.interrupt.is_raised() {
                lock(&ledger).add(record.clone())?;
                on_run(Some(&record));
            }
            Ok::<_, String>(())
        })?;
        let records = &lock(&ledger).records;
        Ok(report(records, &|record| wanted.contains(&record.key())))
    }

    /// A record for each run on a formula, with all but its outcome.
    fn blank_records(&self, file: Text, sha256: Text) -> Vec<Record> {
        let (mut records, expected) = (Vec::new(), self.expected.of(&file));
        for seed in 0..self.runs {
            for (place, contestant) in self.contestants.iter().enumerate() {
                records.push(Record {
                    file: file.clone(),
                    sha256: sha256.clone(),
                    expected,
                    solver: contestant.name.clone(),
                    command: contestant.description.clone(),
                    program: contestant.sha256.clone(),
                    place,
                    seed,
                    time_limit: self.limits.time.as_secs_f64(),
                    memory_limit: self.limits.megabytes,
                    clock: self.limits.clock,
                    format: FORMAT,
                    ..Record::default()
                });
            }
        }
        records
    }

    /// Fills in the outcome of `record`.
    fn run_once(&self, record: &mut Record, copy: &PlainCopy) -> io::Result<()> {
        let contestant = &self.contestants[record.place];
        let (output, errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
        let folder = TempDir::with_prefix("racesat-")?;
        let proof = folder.path().join("proof");
        let mut command = contestant.command(&copy.path, &proof, record.seed);
        command
            .stdout(output.try_clone()?)
            .stderr(errors.try_clone()?);
        let report = child::supervise(&mut command, self.limits, &self.interrupt)?;
        let proof = contestant.writes_proof().then_some(&*proof);
        let (result, note) = match report.ending {
            Ok(status) => judge::judge(
                status,
                &output,
                &errors,
                proof,
                &copy.formula,
                &self.interrupt,
            )?,
            Err(limit) => (limit, None),
        };
        record.result = result;
        record.note = Text::new(note.unwrap_or_default());
        record.seconds = report.wall.as_micros() as f64 / 1e6;
        record.cpu_seconds = report.usage.cpu.as_micros() as f64 / 1e6;
        record.peak_mb = report.usage.peak_bytes.map(|bytes| bytes.div_ceil(1 << 20));
        Ok(())
    }
}

/// A formula as bare DIMACS in a temporary file, which goes when this does.
struct PlainCopy {
    formula: Formula,
    path: PathBuf,
    _folder: TempDir,
}

impl PlainCopy {
    fn of(formula: Formula) -> io::Result<Arc<Self>> {
        let folder = TempDir::with_prefix("racesat-")?;
        let path = folder.path().join("formula.cnf");
        dimacs::write_formula(&mut File::create_new(&path)?, &formula)?;
        Ok(Arc::new(Self {
            formula,
            path,
            _folder: folder,
        }))
    }
}
