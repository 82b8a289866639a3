//! The options that say which engines race, on how many threads and within which limits.

use std::time::Duration;

use crate::cli::watchdog::Limits;
use crate::cli::{process, values};
use crate::race::{EngineKind, Race};

#[derive(clap::Args)]
#[command(next_help_heading = "Race options")]
pub(crate) struct RaceOptions {
    /// The engines to race, separated by commas
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "auto", value_parser = values::engine_or_auto())]
    engine: Vec<Option<EngineKind>>,

    /// Threads to use [default: the cores available]
    #[arg(long, value_name = "N", value_parser = values::threads())]
    threads: Option<usize>,

    /// Seed of all random choices; with one thread, a run repeats exactly
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// Make several threads repeat exactly too, for one seed and one number of threads
    #[arg(long)]
    deterministic: bool,

    /// Give up after this much wall-clock time, reading included
    #[arg(short, long, value_name = "SECONDS", value_parser = values::seconds)]
    time: Option<Duration>,

    /// Give up after about this many conflicts of the cdcl engine
    #[arg(long, value_name = "N")]
    conflicts: Option<u64>,

    /// Stay within this much memory, and give up if that is impossible
    #[arg(long, value_name = "MB", value_parser = values::megabytes())]
    memory: Option<usize>,
}

impl RaceOptions {
    pub(crate) fn limits(&self) -> Limits {
        Limits {
            time: self.time,
            memory: self.memory,
        }
    }

    /// The race that these options ask for. Keeping the time limit is left to the watchdog.
    pub(crate) fn race(&self) -> Result<Race, &'static str> {
        let engines: Vec<EngineKind> = self.engine.iter().flatten().copied().collect();
        if !engines.is_empty() && engines.len() < self.engine.len() {
            return Err("--engine takes either `auto` or a list of engines, not both");
        }
        if self.conflicts.is_some() && !engines.is_empty() && !engines.contains(&EngineKind::Cdcl) {
            return Err("--conflicts counts those of the cdcl engine, which --engine leaves out");
        }
        Ok(Race {
            engines,
            threads: self.threads.unwrap_or_else(process::cores),
            seed: self.seed,
            is_deterministic: self.deterministic,
            conflict_limit: self.conflicts,
            memory_limit: process::planned_bytes(self.memory),
            ..Race::new()
        })
    }
}
