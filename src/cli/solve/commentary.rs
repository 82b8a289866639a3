//! The comments around the answer: the banner, a progress line now and then, and the summary.

use std::fmt::Display;
use std::sync::Mutex;
use std::time::Duration;

use super::records::Reading;
use crate::cli::{console, process};
use crate::cnf::Formula;
use crate::io::counted;
use crate::platform::lock;
use crate::platform::memory::peak_bytes;
use crate::platform::os::own_usage;
use crate::race::{EngineReport, Event, Outcome, Verdict};

const PROGRESS_INTERVAL: Duration = Duration::from_secs(3);

/// How many of an engine's counters the summary shows without `-v`. A progress line shows one.
const SUMMARY_COUNTERS: usize = 3;

/// A trace is indented by the open branches, up to this many, so that a deep search keeps its lines short.
const DEEPEST_INDENT: usize = 40;

/// Follows a run, and remembers enough of it for the watchdog to report if the run cannot.
pub(crate) struct Commentary {
    is_quiet: bool,
    is_verbose: bool,
    seen: Mutex<Seen>,
}

#[derive(Default)]
struct Seen {
    reading: Option<Reading>,
    engines: Vec<EngineReport>,
    last_line_at: Duration,
}

impl Commentary {
    pub(crate) fn new(is_quiet: bool, is_verbose: bool) -> Self {
        Self {
            is_quiet,
            is_verbose,
            seen: Mutex::default(),
        }
    }

    /// Prints the banner. It waits for the formula, so that a bad input leaves standard output empty.
    pub(crate) fn introduce(&self, formula: &Formula, threads: usize) {
        let (variables, clauses) = (formula.written().variables, formula.written().clauses);
        let finished_at = process::elapsed();
        lock(&self.seen).reading = Some(Reading {
            variables,
            clauses,
            finished_at,
            threads,
        });
        self.say(format_args!(
            "racesat {} on {}\n{} and {}, read in {:.3} s",
            env!("CARGO_PKG_VERSION"),
            counted(threads, "thread"),
            counted(variables, "variable"),
            counted(clauses, "clause"),
            finished_at.as_secs_f64()
        ));
    }

    pub(crate) fn observe(&self, event: Event<'_>) {
        match event {
            Event::Planned(reason) if self.is_verbose => self.say(format_args!("plan: {reason}")),
            Event::Planned(_) => {}
            Event::Progress(engines) => self.progress(engines),
            Event::Traced(step) => {
                let indent = 2 * step.depth.min(DEEPEST_INDENT);
                console::comment(format_args!(
                    "{:indent$}{}",
                    "",
                    step.describe(|lit| lit.to_string())
                ));
            }
        }
    }

    /// What was read, and an unknown outcome with the work last seen.
    pub(crate) fn so_far(&self) -> (Option<Reading>, Outcome) {
        let seen = lock(&self.seen);
        (
            seen.reading,
            Outcome {
                engines: seen.engines.clone(),
                ..Outcome::without_engines(Verdict::Unknown)
            },
        )
    }

    pub(crate) fn summarise(&self, outcome: &Outcome) {
        let counters = if self.is_verbose {
            usize::MAX
        } else {
            SUMMARY_COUNTERS
        };
        let mut text = match (outcome.winner, &outcome.verdict) {
            (Some(winner), _) => format!("{winner} won"),
            (None, Verdict::Unknown) => "stopped without an answer".to_owned(),
            (None, _) => "answered".to_owned(),
        };
        text += &format!(" after {:.3} s", process::elapsed().as_secs_f64());
        if self.is_verbose {
            let (cpu, megabytes) = (own_usage().cpu.as_secs_f64(), peak_bytes() >> 20);
            text += &format!(", using {cpu:.3} s of processor time and {megabytes} MB");
        }
        for report in &outcome.engines {
            let (name, busy) = (report.kind, report.busy.as_secs_f64());
            text += &format!(
                "\n  {name:<9} x{} {busy:8.3} s  {}",
                report.members,
                work(report, counters)
            );
        }
        if let (needed @ 1.., available) = (outcome.total("needed"), outcome.total("available")) {
            text +=
                &format!("\nthe constraints add up to {needed} needed and {available} available");
        }
        self.say(text);
    }

    pub(crate) fn say(&self, text: impl Display) {
        if !self.is_quiet {
            console::comment(text);
        }
    }

    fn progress(&self, engines: &[EngineReport]) {
        let now = process::elapsed();
        let mut seen = lock(&self.seen);
        engines.clone_into(&mut seen.engines);
        if now < seen.last_line_at + PROGRESS_INTERVAL {
            return;
        }
        seen.last_line_at = now;
        drop(seen);
        let work: Vec<_> = engines
            .iter()
            .map(|report| format!("{} {}", report.kind, work(report, 1)))
            .collect();
        self.say(format_args!(
            "{:5} s {:5} MB  {}",
            now.as_secs(),
            peak_bytes() >> 20,
            work.join(", ")
        ));
    }
}

fn work(report: &EngineReport, counters: usize) -> String {
    let counts: Vec<_> = report
        .counters
        .iter()
        .take(counters)
        .map(|(name, count)| format!("{count} {name}"))
        .collect();
    counts.join(", ")
}
