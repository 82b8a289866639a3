//! `runs.csv`: a line for each run, written as the run ends and read back to resume.
//!
//! Invariants: every record is one line, so a torn write can only damage the last; lines are only ever added; and
//! all records share one pair of limits, and one command for each name, or their times could not be compared.

use std::collections::HashMap;
use std::fs::{File, TryLockError};
use std::io::{Read, Write};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::child::Report;
use super::judge::{Judgement, RunResult};
use super::{Bench, BenchError, Contestant, Limits, charts};
use crate::io::{Folder, FolderError, printable};

const NAME: &str = "runs.csv";
const FORMAT: u32 = 1;
const HEADER: &str = "file,solver,result,seconds,cpu_seconds,peak_mb,note,command,time_limit,memory_limit,sha256,format\n";

/// A cell of text from outside. It has no control characters, and is stored behind an apostrophe if a spreadsheet
/// would take it for a formula.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", from = "String")]
pub(crate) struct Text(pub(crate) String);

impl Text {
    pub(super) fn new(text: &str) -> Self {
        Self(printable(text))
    }
}

impl From<Text> for String {
    fn from(Text(text): Text) -> Self {
        if text.trim_start().starts_with(['=', '+', '-', '@', '\'']) {
            format!("'{text}")
        } else {
            text
        }
    }
}

impl From<String> for Text {
    fn from(cell: String) -> Self {
        Self::new(cell.strip_prefix('\'').unwrap_or(&cell))
    }
}

/// What makes a run the same run.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub(super) file: Text,
    pub(super) sha256: String,
    pub(super) solver: Text,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Record {
    pub(crate) file: Text,
    pub(crate) solver: Text,
    pub(crate) result: RunResult,
    pub(crate) seconds: f64,
    cpu_seconds: f64,
    peak_mb: Option<u64>,
    /// What went wrong, if anything did.
    pub(crate) note: Text,
    command: Text,
    time_limit: f64,
    memory_limit: Option<u64>,
    sha256: String,
    format: u32,
}

impl Record {
    pub(super) fn new(
        key: Key,
        by: &Contestant,
        limits: Limits,
        report: &Report,
        judgement: Judgement,
    ) -> Self {
        Self {
            file: key.file,
            solver: key.solver,
            result: judgement.result,
            seconds: report.wall.as_micros() as f64 / 1e6,
            cpu_seconds: report.cpu.as_micros() as f64 / 1e6,
            peak_mb: report.peak_bytes.map(|bytes| bytes.div_ceil(1 << 20)),
            note: Text::new(&judgement.note),
            command: Text::new(&by.description),
            time_limit: limits.time.as_secs_f64(),
            memory_limit: limits.megabytes,
            sha256: key.sha256,
            format: FORMAT,
        }
    }

    fn key(&self) -> Key {
        Key {
            file: self.file.clone(),
            sha256: self.sha256.clone(),
            solver: self.solver.clone(),
        }
    }

    /// Fails unless `bench` would have made this run in the same way.
    fn check_fits(&self, bench: &Bench) -> Result<(), String> {
        let namesake = bench
            .contestants
            .iter()
            .find(|contestant| contestant.name == self.solver.0);
        if self.format != FORMAT {
            Err(format!(
                "it has format {}, and this version reads format {FORMAT}",
                self.format
            ))
        } else if (self.time_limit, self.memory_limit)
            != (bench.limits.time.as_secs_f64(), bench.limits.megabytes)
        {
            let memory = self.memory_limit.map_or("no --memory".to_owned(), |limit| {
                format!("--memory {limit}")
            });
            Err(format!(
                "its runs had --time {} and {memory}; give the same limits, or another folder",
                self.time_limit
            ))
        } else if namesake
            .is_some_and(|contestant| Text::new(&contestant.description) != self.command)
        {
            Err(format!(
                "there, {:?} is `{}`; choose another name, or another folder",
                self.solver.0, self.command.0
            ))
        } else {
            Ok(())
        }
    }
}

/// The runs so far. By default they are kept in memory only.
#[derive(Default)]
pub(crate) struct Ledger {
    file: Option<(File, PathBuf)>,
    records: HashMap<Key, Record>,
}

impl Ledger {
    /// Starts the ledger in `folder` or takes it up again, and keeps other processes out of it.
    pub(crate) fn open(folder: &Folder, bench: &mut Bench) -> Result<Self, BenchError> {
        if folder.check_vacant(NAME).is_ok() {
            // Charts that no ledger accounts for could not be drawn again.
            charts::NAMES
                .iter()
                .try_for_each(|name| folder.check_vacant(name))?;
        }
        let path = folder.path(NAME);
        let refusal = |reason: String| BenchError::Resume {
            path: path.clone(),
            reason,
        };
        let opened = File::options()
            .read(true)
            .append(true)
            .create(true)
            .open(&path);
        let mut file = opened.map_err(FolderError::cannot("open", &path))?;
        // A file system without locks is no reason to stop.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(refusal("another benchmark is writing to it".to_owned()));
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)
            .map_err(FolderError::cannot("read", &path))?;
        if !bytes.starts_with(HEADER.as_bytes()) && !HEADER.as_bytes().starts_with(&bytes) {
            return Err(refusal(
                "it is not a table of `racesat bench`; choose another folder".to_owned(),
            ));
        }

        let whole_lines = &bytes[..memchr::memrchr(b'\n', &bytes).map_or(0, |end| end + 1)];
        let mut records = HashMap::new();
        for record in csv::Reader::from_reader(whole_lines).deserialize::<Record>() {
            let record = record.map_err(|error| refusal(error.to_string()))?;
            for contestant in &mut bench.contestants {
                contestant.keep_cores_of(&record.solver.0, &record.command.0);
            }
            record.check_fits(bench).map_err(refusal)?;
            records.insert(record.key(), record);
        }
        let header = if whole_lines.is_empty() { HEADER } else { "" };
        let mended = file
            .set_len(whole_lines.len() as u64)
            .and_then(|()| file.write_all(header.as_bytes()));
        mended.map_err(FolderError::cannot("write", &path))?;
        Ok(Self {
            file: Some((file, path)),
            records,
        })
    }

    pub(crate) fn run_count(&self) -> usize {
        self.records.len()
    }

    pub(super) fn find(&self, key: &Key) -> Option<&Record> {
        self.records.get(key)
    }

    /// Stores `record`, and gives it back.
    pub(super) fn add(&mut self, record: Record) -> Result<Record, FolderError> {
        if let Some((file, path)) = &self.file {
            let mut table = csv::WriterBuilder::new()
                .has_headers(false)
                .from_writer(file);
            let written = table
                .serialize(&record)
                .map_err(Into::into)
                .and_then(|()| table.flush());
            written
                .and_then(|()| file.sync_data())
                .map_err(FolderError::cannot("write", path))?;
        }
        self.records.insert(record.key(), record.clone());
        Ok(record)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_never_a_formula_and_reads_back() {
        for (text, cell) in [
            ("=1+1", "'=1+1"),
            (" @x", "' @x"),
            ("'q", "''q"),
            ("a\nb", "a\\nb"),
            ("a=b", "a=b"),
        ] {
            assert_eq!(String::from(Text::new(text)), cell);
            assert_eq!(Text::from(cell.to_owned()), Text::new(text));
        }
    }
}
