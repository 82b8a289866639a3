//! From runs to a ranking: solved counts, PAR-2, the virtual best, and who contradicts whom.
//!
//! An answer counts as solved unless it is contradicted. A checked model or proof settles a formula; without one the
//! expected answer does; and without that, answers that differ all lose.

use std::collections::{BTreeMap, HashMap};

use super::Record;
use super::judge::RunResult::{BadModel, BadProof, Sat, UnsatChecked};
use crate::lab::records::Text;
use crate::lab::statistics::{Estimate, Quartiles};

impl Record {
    pub(super) fn is_contradicted(&self) -> bool {
        matches!(self.result, BadModel | BadProof)
            || self
                .result
                .claim()
                .is_some_and(|claim| self.truth != Some(claim))
    }

    /// The time of the run, if it counts as solved.
    pub(super) fn solved_in(&self) -> Option<f64> {
        (self.result.claim()? == self.truth?).then(|| self.time())
    }
}

/// A solver's run on each formula with each seed.
pub(super) struct Score {
    pub(super) name: Text,
    pub(super) runs: Vec<Record>,
}

impl Score {
    pub(super) fn count(&self, wanted: impl Fn(&&Record) -> bool) -> usize {
        self.runs.iter().filter(wanted).count()
    }

    /// The average time, when an unsolved run is charged double the limit.
    pub(super) fn par2(&self) -> f64 {
        let times = self
            .runs
            .iter()
            .map(|run| run.solved_in().unwrap_or(2.0 * run.time_limit));
        times.sum::<f64>() / self.runs.len() as f64
    }

    /// Of the times, when an unsolved run would have taken at least the limit.
    pub(super) fn quartiles(&self) -> Option<Quartiles> {
        Quartiles::of(self.runs.iter().map(|run| Estimate {
            value: run.solved_in().unwrap_or(run.time_limit),
            at_least: run.solved_in().is_none(),
        }))
    }
}

#[derive(Default)]
pub(super) struct Scoreboard {
    /// For each formula and seed, by name, a run of each solver.
    pub(super) rows: Vec<Vec<Record>>,
    /// The runs that are left out, because another solver lacks their formula or seed.
    pub(super) unmatched: usize,
    /// The runs on each formula whose answers cannot all be right, or differ from the expected one.
    pub(super) disputes: Vec<Vec<Record>>,
}

impl Scoreboard {
    /// Of a file or a program that has changed, only the latest version counts.
    pub(super) fn new(records: &[&Record]) -> Self {
        // Each file's latest hash, and each solver's latest program and rank. Format 1 has no places, but its rows are
        // in their order.
        let (mut files, mut solvers) = (HashMap::new(), HashMap::new());
        for (row, record) in records.iter().enumerate() {
            files.insert(&record.file, &record.sha256);
            solvers.insert(&record.solver, (&record.program, (record.place, row)));
        }
        let mut latest = BTreeMap::new();
        for &record in records {
            let (program, rank) = solvers[&record.solver];
            if *files[&record.file] == record.sha256 && *program == record.program {
                latest.insert((&record.file, record.seed, rank), record.clone());
            }
        }
        let mut board = Self::default();
        for runs in Vec::from_iter(latest.into_values()).chunk_by_mut(|a, b| a.file == b.file) {
            let claims = |answer| runs.iter().any(|run| run.result.claim() == Some(answer));
            let checked = runs
                .iter()
                .find(|run| matches!(run.result, Sat | UnsatChecked));
            let expected = runs.iter().find_map(|run| run.expected?.claim());
            let unanimous = (claims(true) != claims(false)).then(|| claims(true));
            let truth = checked
                .and_then(|run| run.result.claim())
                .or(expected)
                .or(unanimous);
            for run in &mut *runs {
                run.truth = truth;
            }
            if runs.iter().any(Record::is_contradicted) || expected.or(truth) != truth {
                board.disputes.push(runs.to_vec());
            }
            for row in runs.chunk_by(|a, b| a.seed == b.seed) {
                if row.len() == solvers.len() {
                    board.rows.push(row.to_vec());
                } else {
                    board.unmatched += row.len();
                }
            }
        }
        board
    }
}

/// The solvers' scores on some rows, of which there is one at least. If there is a choice, the last is that of taking
/// the fastest solver for each row.
pub(super) fn scores(rows: &[&[Record]]) -> Vec<Score> {
    let mut scores = Vec::new();
    for (place, run) in rows[0].iter().enumerate() {
        scores.push(Score {
            name: run.solver.clone(),
            runs: rows.iter().map(|row| row[place].clone()).collect(),
        });
    }
    if scores.len() > 1 {
        let time = |run: &Record| run.solved_in().unwrap_or(f64::INFINITY);
        let fastest = rows
            .iter()
            .filter_map(|row| row.iter().min_by(|a, b| time(a).total_cmp(&time(b))));
        scores.push(Score {
            name: Text::new("virtual best"),
            runs: fastest.cloned().collect(),
        });
    }
    scores
}
