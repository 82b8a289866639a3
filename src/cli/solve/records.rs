//! The files that record a run for other programs: MiniSat's result file, and the statistics in JSON.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use serde::Serialize;

use crate::cli::outputs::OutputOptions;
use crate::cli::{console, process};
use crate::cnf::Formula;
use crate::dimacs::ClauseWriter;
use crate::io::{Content, OutputError, OutputFile};
use crate::platform::memory::peak_bytes;
use crate::platform::os::own_usage;
use crate::race::{EngineKind, EngineReport, Outcome, Race, Verdict};

/// Raised when a field of the statistics goes or changes its meaning. New fields may come without notice.
const STATS_FORMAT: u32 = 1;

const STATS: Content = Content::Opening("{\n  \"format\": 1,\n  \"version\": ");

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Output options")]
pub(super) struct RecordOptions {
    /// Also write the answer to a file, in MiniSat's format
    #[arg(long, value_name = "FILE")]
    result: Option<PathBuf>,

    /// Write the verdict, times, memory and each engine's counters to a file, as JSON
    #[arg(long, value_name = "FILE")]
    stats: Option<PathBuf>,
}

#[derive(Clone)]
pub(super) struct Records {
    result: Option<OutputFile>,
    stats: Option<OutputFile>,
    threads: usize,
    seed: u64,
}

/// What is known once the formula has been read.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub(super) variables: usize,
    pub(super) clauses: usize,
    pub(super) finished_at: Duration,
    /// The threads that will work on it.
    pub(super) threads: usize,
}

impl Reading {
    pub(super) fn just_finished(formula: &Formula, threads: usize) -> Self {
        let (variables, clauses) = (formula.written().variables, formula.written().clauses);
        Self {
            variables,
            clauses,
            finished_at: process::elapsed(),
            threads,
        }
    }
}

impl RecordOptions {
    pub(super) fn prepare(
        &self,
        output: OutputOptions,
        inputs: &[&Path],
        race: &Race,
    ) -> Result<Records, OutputError> {
        let result = output.file(self.result.as_deref(), Content::Answer, inputs)?;
        let stats = output.file(self.stats.as_deref(), STATS, inputs)?;
        Ok(Records {
            result,
            stats,
            threads: race.threads,
            seed: race.seed,
        })
    }
}

impl Records {
    pub(super) fn files(&self) -> impl Iterator<Item = &OutputFile> {
        self.result.iter().chain(&self.stats)
    }

    pub(super) fn write(
        &self,
        reading: Option<Reading>,
        outcome: &Outcome,
    ) -> Result<(), OutputError> {
        if let Some(file) = &self.result {
            file.write(|out| write_result(out, &outcome.verdict))?;
        }
        if let Some(file) = &self.stats {
            file.write(|out| {
                serde_json::to_writer_pretty(&mut *out, &self.stats(reading, outcome))?;
                writeln!(out)
            })?;
        }
        Ok(())
    }

    fn stats(&self, reading: Option<Reading>, outcome: &Outcome) -> Stats {
        Stats {
            format: STATS_FORMAT,
            version: env!("CARGO_PKG_VERSION"),
            verdict: console::status(&outcome.verdict).0,
            winner: outcome.winner.map(EngineKind::name),
            variables: reading.map(|reading| reading.variables),
            clauses: reading.map(|reading| reading.clauses),
            threads: reading.map_or(self.threads, |reading| reading.threads),
            seed: self.seed,
            seconds: process::elapsed().as_secs_f64(),
            read_seconds: reading.map(|reading| reading.finished_at.as_secs_f64()),
            cpu_seconds: own_usage().cpu.as_secs_f64(),
            peak_bytes: peak_bytes(),
            flips: outcome.total("flips"),
            engines: outcome
                .engines
                .iter()
                .map(|report| (report.kind.name(), EngineStats::of(report)))
                .collect(),
        }
    }
}

fn write_result(out: &mut dyn Write, verdict: &Verdict) -> io::Result<()> {
    match verdict {
        Verdict::Satisfiable(model) => {
            let mut writer = ClauseWriter::new(out);
            writer.line("SAT\n", model.literals())?;
            writer.finish()
        }
        Verdict::Unsatisfiable => out.write_all(b"UNSAT\n"),
        Verdict::Unknown => out.write_all(b"INDET\n"),
    }
}

#[derive(Serialize)]
struct Stats {
    format: u32,
    version: &'static str,
    verdict: &'static str,
    winner: Option<&'static str>,
    variables: Option<usize>,
    clauses: Option<usize>,
    threads: usize,
    seed: u64,
    seconds: f64,
    read_seconds: Option<f64>,
    cpu_seconds: f64,
    peak_bytes: usize,
    flips: u64,
    engines: BTreeMap<&'static str, EngineStats>,
}

#[derive(Serialize)]
struct EngineStats {
    members: usize,
    seconds: f64,
    counters: BTreeMap<&'static str, u64>,
}

impl EngineStats {
    fn of(report: &EngineReport) -> Self {
        let counters = report.counters.iter().copied().collect();
        Self {
            members: report.members,
            seconds: report.busy.as_secs_f64(),
            counters,
        }
    }
}
