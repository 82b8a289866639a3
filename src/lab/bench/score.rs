//! From runs to a ranking: solved counts, PAR-2, the virtual best, and who contradicts whom.
//!
//! An answer counts as solved unless it is contradicted. A checked model or proof settles a formula; without one the
//! expected answer does; and without that, answers that differ all lose.

use std::collections::{BTreeMap, HashMap};

use super::Record;
use super::judge::RunResult;
use crate::lab::statistics::{Estimate, Quartiles};

#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub(super) record: &'a Record,
    pub(super) is_contradicted: bool,
    /// Whether the formula is known to have a model.
    pub(super) truth: Option<bool>,
}

impl Entry<'_> {
    /// The time of the run, if it counts as solved.
    pub(super) fn time(&self) -> Option<f64> {
        let is_solved = self.record.result.claim().is_some() && !self.is_contradicted;
        is_solved.then(|| self.record.time())
    }
}

/// A solver's run on each formula with each seed.
pub(super) struct Score<'a> {
    pub(super) name: &'a str,
    pub(super) entries: Vec<Entry<'a>>,
}

impl Score<'_> {
    pub(super) fn count(&self, wanted: impl Fn(&Entry<'_>) -> bool) -> usize {
        self.entries.iter().filter(|entry| wanted(entry)).count()
    }

    /// The average time, when an unsolved run is charged double the limit.
    pub(super) fn par2(&self) -> f64 {
        let times = self
            .entries
            .iter()
            .map(|entry| entry.time().unwrap_or(2.0 * entry.record.time_limit));
        times.sum::<f64>() / self.entries.len() as f64
    }

    /// Of the times, when an unsolved run would have taken at least the limit.
    pub(super) fn quartiles(&self) -> Option<Quartiles> {
        Quartiles::of(self.entries.iter().map(|entry| Estimate {
            value: entry.time().unwrap_or(entry.record.time_limit),
            at_least: entry.time().is_none(),
        }))
    }
}

pub(super) struct Scoreboard<'a> {
    /// For each formula and seed, by name, an entry for each solver.
    pub(super) rows: Vec<Vec<Entry<'a>>>,
    /// The runs that are left out, because another solver lacks their formula or seed.
    pub(super) unmatched: usize,
    /// The runs on each formula whose answers cannot all be right, or differ from the expected one.
    pub(super) disputes: Vec<Vec<&'a Record>>,
}

impl<'a> Scoreboard<'a> {
    /// Of a file or a program that has changed, only the latest version counts.
    pub(super) fn new(records: impl Iterator<Item = &'a Record> + Clone) -> Self {
        let files: HashMap<_, _> = records
            .clone()
            .map(|record| (&record.file, &record.sha256))
            .collect();
        // Each solver's latest program, and its rank. Format 1 has no places, but its rows are in their order.
        let solvers: HashMap<_, _> = records
            .clone()
            .zip(0..)
            .map(|(r, row)| (&r.solver, (&r.program, (r.place, row))))
            .collect();
        let latest =
            records.filter(|r| *files[&r.file] == r.sha256 && *solvers[&r.solver].0 == r.program);
        let latest: BTreeMap<_, _> = latest
            .map(|r| ((&r.file, r.seed, solvers[&r.solver].1), r))
            .collect();
        let mut board = Self {
            rows: Vec::new(),
            unmatched: 0,
            disputes: Vec::new(),
        };
        for runs in Vec::from_iter(latest.into_values()).chunk_by(|a, b| a.file == b.file) {
            let claims = |answer| runs.iter().any(|run| run.result.claim() == Some(answer));
            let checked = runs
                .iter()
                .find(|run| matches!(run.result, RunResult::Sat | RunResult::UnsatChecked));
            let expected = runs.iter().find_map(|run| run.expected?.claim());
            let unanimous = (claims(true) != claims(false)).then(|| claims(true));
            let truth = checked
                .and_then(|run| run.result.claim())
                .or(expected)
                .or(unanimous);
            let entries = Vec::from_iter(runs.iter().map(|&record| {
                Entry {
                    record,
                    is_contradicted: matches!(
                        record.result,
                        RunResult::BadModel | RunResult::BadProof
                    ) || record
                        .result
                        .claim()
                        .is_some_and(|claim| truth != Some(claim)),
                    truth,
                }
            }));
            if entries.iter().any(|entry| entry.is_contradicted) || expected.or(truth) != truth {
                board.disputes.push(runs.to_vec());
            }
            for row in entries.chunk_by(|a, b| a.record.seed == b.record.seed) {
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
pub(super) fn scores<'a>(rows: &[&Vec<Entry<'a>>]) -> Vec<Score<'a>> {
    let score = |(place, entry): (usize, &Entry<'a>)| Score {
        name: &entry.record.solver,
        entries: rows.iter().map(|row| row[place]).collect(),
    };
    let mut scores = Vec::from_iter(rows[0].iter().enumerate().map(score));
    if scores.len() > 1 {
        let time = |entry: &Entry<'_>| entry.time().unwrap_or(f64::INFINITY);
        let fastest = rows.iter().filter_map(|row| {
            row.iter()
                .copied()
                .min_by(|a, b| time(a).total_cmp(&time(b)))
        });
        scores.push(Score {
            name: "virtual best",
            entries: fastest.collect(),
        });
    }
    scores
}
