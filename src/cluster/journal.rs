//! Journals of refuted cubes: a file for each start of a shard, and a line for each cube.
//!
//! A line is `refuted CUBE SECONDS SEAL`. The seal hashes the job's identity with the rest of the line, so a line that
//! is torn, damaged or from another job does not count, whichever file it turns up in.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::num::NonZero;
use std::path::Path;
use std::time::{Duration, SystemTime};

use tempfile::NamedTempFile;

use super::job::SHARDS;
use super::{Job, Shard};
use crate::io::{cannot, prepare_folder};
use crate::platform::os::sync_folder;

const PREFIX: &str = "shard-";
const SUFFIX: &str = ".log";

/// A journal being written, by any number of threads. Its name is unique, and it stays when it is dropped.
pub(super) type Journal = NamedTempFile;

impl Job {
    /// Starts a new file, since an earlier one may end in a torn line or still have a writer.
    pub(super) fn start_journal(&self, Shard { index, count }: Shard) -> Result<Journal, String> {
        prepare_folder(&self.results)?;
        tempfile::Builder::new()
            .prefix(&format!("{PREFIX}{index}-of-{count}-"))
            .suffix(SUFFIX)
            .disable_cleanup(true)
            .make_in(&self.results, |path| {
                File::options().append(true).create_new(true).open(path)
            })
            .and_then(|journal| sync_folder(&self.results).and(Ok(journal)))
            .map_err(cannot("write in", &self.results))
    }

    /// Returns once the line is on the disk.
    pub(super) fn record_refuted(
        &self,
        journal: &Journal,
        cube: usize,
        time: Duration,
    ) -> Result<(), String> {
        let statement = format!("refuted {cube} {:.6}", time.as_secs_f64());
        let line = format!("{statement} {}\n", self.seal(&statement));
        let mut file = journal.as_file();
        let written = file
            .write_all(line.as_bytes())
            .and_then(|()| file.sync_data());
        written.map_err(cannot("write", journal.path()))
    }
}

/// What the journals say.
pub(crate) struct Refutations {
    /// For each cube, the seconds that refuting it took, if it is refuted.
    pub(crate) seconds: Vec<Option<f64>>,
    /// The lines that do not count.
    pub(crate) ignored: usize,
    /// When the latest journal or submission was written, and into how many shards it divides the job.
    pub(super) division: (Option<SystemTime>, usize),
}

impl Refutations {
    /// Reads every journal or, for `reader`, just those that can hold its cubes.
    pub(super) fn read(job: &Job, reader: Option<Shard>) -> Result<Self, String> {
        let mut found = Self {
            seconds: vec![None; job.cubes.len()],
            ignored: 0,
            division: (None, 1),
        };
        let submission = job.results.with_file_name(SHARDS);
        if let Ok(shards) = fs::read_to_string(&submission)
            .unwrap_or_default()
            .trim()
            .parse()
        {
            found.division = (last_change(&submission), NonZero::get(shards));
        }
        let entries = match job.results.read_dir() {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(found),
            entries => entries.map_err(cannot("read", &job.results))?,
        };
        for entry in entries {
            let path = &entry.map_err(cannot("read", &job.results))?.path();
            let Some(writer) = shard_of_journal(path) else {
                continue;
            };
            // A thousand shards that each read a thousand journals would swamp a shared file system.
            if reader.is_some_and(|reader| reader.count == writer.count && reader != writer) {
                continue;
            }
            let text = fs::read(path).map_err(cannot("read", path))?;
            found.division = found.division.max((last_change(path), writer.count));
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

fn last_change(path: &Path) -> Option<SystemTime> {
    path.metadata().ok()?.modified().ok()
}

fn shard_of_journal(path: &Path) -> Option<Shard> {
    let name = path.file_name()?.to_str()?;
    let (numbers, _) = name
        .strip_prefix(PREFIX)?
        .strip_suffix(SUFFIX)?
        .rsplit_once('-')?;
    numbers.replace("-of-", "/").parse().ok()
}

fn parse_line(job: &Job, line: &str) -> Option<(usize, f64)> {
    let (statement, seal) = line.rsplit_once(' ')?;
    let (cube, seconds) = statement.strip_prefix("refuted ")?.split_once(' ')?;
    let (cube, seconds) = (cube.parse().ok()?, seconds.parse().ok()?);
    (seal == job.seal(statement) && cube < job.cubes.len()).then_some((cube, seconds))
}
