//! The runs so far: written to `runs.csv` as each ends, and read back to resume.
//!
//! Invariants: every record is one line, so a torn write can only damage the last; no run is ever removed; and all
//! records share their limits and their clock, and one command for each name, or their times could not be compared.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};

use super::{Bench, Record};
use crate::io::{Failure, cannot, replace_file};
use crate::lab::records::{FORMAT, RUNS, Text, from_csv, to_csv};

/// By default the runs are kept in memory only.
#[derive(Default)]
pub(crate) struct Ledger {
    /// The table, its path, and the lock that keeps other processes out of the folder.
    file: Option<(File, PathBuf, File)>,
    pub(crate) records: Vec<Record>,
    /// For the first new record.
    invocation: Text,
}

impl Ledger {
    /// Starts the ledger in `folder` or takes it up again. A table that is torn, of format 1 or without today's
    /// expected answers is brought up to date in one step.
    pub(crate) fn open(folder: &Path, bench: &mut Bench, invocation: Text) -> Result<Self, String> {
        let path = folder.join(RUNS);
        let append = |path: &Path| {
            let opened = File::options()
                .append(true)
                .read(true)
                .create(true)
                .open(path);
            opened.map_err(cannot("open", path))
        };
        let lock = append(&folder.join(".lock"))?;
        // A file system without locks is no reason to stop.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(format!("another benchmark is writing to {path:?}"));
        }
        append(&path)?;
        let bytes = fs::read(&path).map_err(cannot("read", &path))?;
        let records = bench
            .take_up(&bytes)
            .map_err(|reason| format!("cannot resume from {path:?}: {reason}"))?;
        let table = to_csv(&records, true);
        if table != bytes {
            replace_file(&path, &table)?;
        }
        Ok(Self {
            file: Some((append(&path)?, path, lock)),
            records,
            invocation,
        })
    }

    pub(super) fn add(&mut self, mut record: Record) -> Result<(), String> {
        record.invocation = std::mem::take(&mut self.invocation);
        if let Some((file, path, _)) = &mut self.file {
            let written = file.write_all(&to_csv([&record], self.records.is_empty()));
            written
                .and_then(|()| file.sync_data())
                .map_err(cannot("write", path))?;
        }
        self.records.push(record);
        Ok(())
    }
}

impl Bench {
    /// The records of an earlier `table`, brought up to date, or why this benchmark cannot go on from them.
    fn take_up(&mut self, table: &[u8]) -> Result<Vec<Record>, Failure> {
        let limits = (
            self.limits.time.as_secs_f64(),
            self.limits.clock,
            self.limits.megabytes,
        );
        let mut records: Vec<Record> = from_csv(table, Record::FIRST_COLUMNS)?;
        for record in &mut records {
            let (time, clock, memory) = (record.time_limit, record.clock, record.memory_limit);
            if (time, clock, memory) != limits {
                let memory = memory.map_or("no --memory".to_owned(), |limit| {
                    format!("--memory {limit}")
                });
                return Err(format!(
                    "its runs had --time {time}, --clock {clock} and {memory}; give the same limits, or another folder"
                )
                .into());
            }
            record.format = FORMAT;
            self.expected.apply(record);
            let mut contestants = self.contestants.iter_mut().enumerate();
            if let Some((place, contestant)) = contestants.find(|(_, c)| c.name == record.solver) {
                if !contestant.takes_after(&record.command) {
                    return Err(format!(
                        "there, {} is `{}`; choose another name, or another folder",
                        record.solver, record.command
                    )
                    .into());
                }
                record.place = place;
                if record.program.is_empty() {
                    record.program = contestant.sha256.clone();
                }
            }
        }
        Ok(records)
    }
}

/// The name for the formula at `path`, among the `known` ones of formulas with its bytes. It is one that leads to the
/// same file, or else to none at all, as after the files have moved or the working folder has changed. No name is
/// given out twice.
pub(super) fn claim_name(path: &Path, known: &mut BTreeSet<Text>) -> Text {
    let own = Text::new(path.display());
    let leading_to = |target| {
        known
            .iter()
            .find(|name| fs::canonicalize(&***name).ok() == target)
    };
    let name = known
        .get(&own)
        .or_else(|| leading_to(path.canonicalize().ok()))
        .or_else(|| leading_to(None));
    let name = name.cloned().unwrap_or(own);
    known.remove(&name);
    name
}
