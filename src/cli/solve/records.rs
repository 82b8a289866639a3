//! The files that record a run for other programs: MiniSat's result file, the statistics in JSON, and DPLL's tree.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use serde_json::{Value, json};

use crate::cli::outputs::Outputs;
use crate::cli::{console, process};
use crate::dimacs::ClauseWriter;
use crate::engine::dpll::SearchTree;
use crate::io::{Content, OutputFile};
use crate::platform::lock;
use crate::platform::memory::peak_bytes;
use crate::platform::os::own_usage;
use crate::race::{EngineKind, Outcome, Race, Verdict};

/// Raised when a field of the statistics goes or changes its meaning. New fields may come without notice.
const STATS_FORMAT: u32 = 1;

const STATS: Content = Content::Opening("{\n  \"format\": 1,\n  \"version\": ");

#[derive(clap::Args)]
#[command(next_help_heading = "Output options")]
pub(crate) struct RecordOptions {
    /// Also write the answer to a file, in MiniSat's format
    #[arg(long, value_name = "FILE")]
    result: Option<PathBuf>,

    /// Write the verdict, times, memory and each engine's counters to a file, as JSON
    #[arg(long, value_name = "FILE")]
    stats: Option<PathBuf>,

    /// Write the search tree of the dpll engine to a file, for Graphviz; without --engine, dpll runs alone
    #[arg(long, value_name = "FILE")]
    pub(super) tree: Option<PathBuf>,
}

#[derive(Clone)]
pub(crate) struct Records {
    result: Option<OutputFile>,
    stats: Option<OutputFile>,
    tree_file: Option<OutputFile>,
    pub(super) tree: Arc<Mutex<SearchTree>>,
    threads: usize,
    seed: u64,
    /// Fields that the statistics get beside the usual ones, or in their place.
    pub(crate) more: Value,
}

/// What is known once the formula has been read.
#[derive(Clone, Copy)]
pub(crate) struct Reading {
    pub(super) variables: usize,
    pub(super) clauses: usize,
    pub(super) finished_at: Duration,
    /// The threads that will work on it.
    pub(super) threads: usize,
}

impl RecordOptions {
    pub(crate) fn prepare(&self, outputs: &mut Outputs, race: &Race) -> Result<Records, String> {
        Ok(Records {
            result: outputs.add(self.result.as_deref(), Content::Answer)?,
            stats: outputs.add(self.stats.as_deref(), STATS)?,
            tree_file: outputs.add(self.tree.as_deref(), Content::Opening(SearchTree::OPENING))?,
            tree: Arc::default(),
            threads: race.threads,
            seed: race.seed,
            more: Value::Null,
        })
    }
}

impl Records {
    /// For a command that keeps no other record than its statistics.
    pub(crate) fn of_stats(
        stats: Option<PathBuf>,
        outputs: &mut Outputs,
        race: &Race,
    ) -> Result<Self, String> {
        RecordOptions {
            result: None,
            stats,
            tree: None,
        }
        .prepare(outputs, race)
    }

    pub(crate) fn write(&self, reading: Option<Reading>, outcome: &Outcome) -> Result<(), String> {
        if let Some(file) = &self.result {
            file.write(|out| write_result(out, &outcome.verdict))?;
        }
        if let Some(file) = &self.stats {
            file.write(|out| writeln!(out, "{:#}", self.stats(reading, outcome)))?;
        }
        if let Some(file) = &self.tree_file {
            file.write(|out| write!(out, "{}", lock(&self.tree)))?;
        }
        Ok(())
    }

    fn stats(&self, reading: Option<Reading>, outcome: &Outcome) -> Value {
        let mut engines = json!({});
        for report in &outcome.engines {
            engines[report.kind.name()] = json!({
                "members": report.members,
                "seconds": report.busy.as_secs_f64(),
                "counters": BTreeMap::from_iter(report.counters.clone()),
            });
        }
        let mut stats = json!({
            "format": STATS_FORMAT,
            "version": env!("CARGO_PKG_VERSION"),
            "verdict": console::status(&outcome.verdict).0,
            "winner": outcome.winner.map(EngineKind::name),
            "variables": reading.map(|reading| reading.variables),
            "clauses": reading.map(|reading| reading.clauses),
            "threads": reading.map_or(self.threads, |reading| reading.threads),
            "seed": self.seed,
            "seconds": process::elapsed().as_secs_f64(),
            "read_seconds": reading.map(|reading| reading.finished_at.as_secs_f64()),
            "cpu_seconds": own_usage().cpu.as_secs_f64(),
            "peak_bytes": peak_bytes(),
            "flips": outcome.total("flips"),
            "engines": engines,
        });
        for (name, value) in self.more.as_object().into_iter().flatten() {
            stats[name] = value.clone();
        }
        stats
    }
}

fn write_result(out: &mut dyn Write, verdict: &Verdict) -> io::Result<()> {
    match verdict {
        Verdict::Satisfiable(model) => {
            let mut writer = ClauseWriter::new(out);
            writer.line("SAT\n", model.literals())?;
            writer.flush()
        }
        Verdict::Unsatisfiable => out.write_all(b"UNSAT\n"),
        Verdict::Unknown => out.write_all(b"INDET\n"),
    }
}
