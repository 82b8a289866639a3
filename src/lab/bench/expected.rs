//! The answers that a benchmark is held to, from a CSV file with the columns `file` and `result`.

use std::collections::HashMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use super::{Record, RunResult};
use crate::io::{Failure, text};

#[derive(Default)]
pub(crate) struct Expected(HashMap<PathBuf, Option<RunResult>>);

impl Expected {
    /// Fails if there are `formulas`, and the table knows none of them.
    pub(crate) fn read(path: &Path, formulas: &[PathBuf]) -> Result<Self, Failure> {
        let mut table = csv::ReaderBuilder::new()
            .trim(csv::Trim::All)
            .from_reader(text(File::open(path)?)?);
        let header = table.headers()?;
        let column = |title| {
            header
                .iter()
                .position(|found| found.eq_ignore_ascii_case(title))
        };
        let (file, result) = column("file")
            .zip(column("result"))
            .ok_or("expected the header `file,result`, with a comma")?;
        let mut answers = HashMap::new();
        for row in table.records() {
            let row = row?;
            let answer = match &*row[result].to_lowercase() {
                "sat" | "satisfiable" => Some(RunResult::Sat),
                "unsat" | "unsatisfiable" => Some(RunResult::Unsat),
                "unknown" | "" => None,
                other => return Err(format!("{other:?} is not sat, unsat or unknown").into()),
            };
            let name = row[file].trim_start_matches("../").trim_start_matches("./");
            if answers
                .insert(name.into(), answer)
                .is_some_and(|earlier| earlier != answer)
            {
                return Err(format!("{name:?} has two different results").into());
            }
        }
        let expected = Self(answers);
        match formulas {
            [first, ..]
                if formulas
                    .iter()
                    .all(|formula| expected.of(&formula.to_string_lossy()).is_none()) =>
            {
                Err(format!("it has no answer for any formula, such as {first:?}").into())
            }
            _ => Ok(expected),
        }
    }

    /// Gives `record` its formula's answer. One that it has from an earlier table stays otherwise.
    pub(crate) fn apply(&self, record: &mut Record) {
        record.expected = self.of(&record.file).or(record.expected);
    }

    /// The answer under the longest name with which the path of `file` ends.
    pub(crate) fn of(&self, file: &str) -> Option<RunResult> {
        for path in [fs::canonicalize(file).unwrap_or_default(), file.into()] {
            for start in 0..path.iter().count() {
                if let Some(&answer) = self.0.get(&PathBuf::from_iter(path.iter().skip(start))) {
                    return answer;
                }
            }
        }
        None
    }
}
