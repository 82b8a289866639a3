//! Journals of refuted cubes: a file for each start of a shard, and a line for each cube.
//!
//! A line is `refuted CUBE SECONDS SEAL`. The seal hashes the job's identity with the rest of the line, so a line that
//! is torn, damaged or from another job does not count, whichever file it turns up in.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::PathBuf;
use std::time::Duration;

use super::shard::{Division, division};
use super::{Job, Shard};
use crate::io::{Folder, FolderError};

const PREFIX: &str = "shard-";
const SUFFIX: &str = ".log";

/// A journal being written, by any number of threads.
pub(super) struct Journal<'a> {
    job: &'a Job,
    file: File,
    path: PathBuf,
}

impl<'a> Journal<'a> {
    /// Starts a new file, since an earlier one may end in a torn line or still have a writer.
    pub(super) fn start(job: &'a Job, shard: Shard) -> Result<Self, FolderError> {
        let folder = job.results.root();
        Folder::open(folder)?;
        let prefix = format!("{PREFIX}{}-of-{}-", shard.index, shard.count);
        let start = || {
            let create =
                |path: &std::path::Path| File::options().append(true).create_new(true).open(path);
            let (file, path) = tempfile::Builder::new()
                .prefix(&prefix)
                .suffix(SUFFIX)
                .make_in(folder, create)?
                .keep()?;
            job.results.sync()?;
            Ok(Self { job, file, path })
        };
        start().map_err(FolderError::cannot("write in", folder))
    }

    /// Returns once the line is on the disk.
    pub(super) fn record_refuted(&self, cube: usize, time: Duration) -> Result<(), FolderError> {
        let statement = format!("refuted {cube} {:.6}", time.as_secs_f64());
        let line = format!("{statement} {}\n", self.job.seal(&statement));
        let written = (&self.file)
            .write_all(line.as_bytes())
            .and_then(|()| self.file.sync_data());
        written.map_err(FolderError::cannot("write", &self.path))
    }
}

/// What the journals say.
pub(crate) struct Refutations {
    /// For each cube, the seconds that refuting it took, if it is refuted.
    pub(crate) seconds: Vec<Option<f64>>,
    /// The lines that do not count.
    pub(crate) ignored: usize,
    /// The latest that a journal or a submission tells of.
    pub(super) division: Option<Division>,
}

impl Refutations {
    /// Reads every journal or, for `reader`, just those that can hold its cubes.
    pub(super) fn read(job: &Job, reader: Option<Shard>) -> Result<Self, FolderError> {
        let mut found = Self {
            seconds: vec![None; job.cubes.len()],
            ignored: 0,
            division: job.submission(),
        };
        let unreadable = FolderError::cannot("read", job.results.root());
        let entries = match fs::read_dir(job.results.root()) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(found),
            entries => entries.map_err(&unreadable)?,
        };
        for entry in entries {
            let entry = entry.map_err(&unreadable)?;
            let Some(writer) = entry.file_name().to_str().and_then(shard_of_journal) else {
                continue;
            };
            // A thousand shards that each read a thousand journals would swamp a shared file system.
            if reader.is_some_and(|reader| reader.count == writer.count && reader != writer) {
                continue;
            }
            let text =
                fs::read(entry.path()).map_err(FolderError::cannot("read", &entry.path()))?;
            found.division = found.division.max(division(&entry.path(), writer.count));
            for line in String::from_utf8_lossy(&text).lines() {
                match parse_line(job, line) {
                    Some((cube, _)) if job.lacks_proof(cube) => {}
                    Some((cube, seconds)) => found.seconds[cube] = Some(seconds),
                    None => found.ignored += 1,
                }
            }
        }
        Ok(found)
    }
}

fn shard_of_journal(name: &str) -> Option<Shard> {
    let (numbers, _) = name
        .strip_prefix(PREFIX)?
        .strip_suffix(SUFFIX)?
        .rsplit_once('-')?;
    numbers.replace("-of-", "/").parse().ok()
}

fn parse_line(job: &Job, line: &str) -> Option<(usize, f64)> {
    let (statement, _) = line
        .rsplit_once(' ')
        .filter(|(statement, given)| *given == job.seal(statement))?;
    let (cube, seconds) = statement.strip_prefix("refuted ")?.split_once(' ')?;
    Some((
        cube.parse().ok().filter(|&cube| cube < job.cubes.len())?,
        seconds.parse().ok()?,
    ))
}
