//! `racesat conquer`: solve one shard of a job.

use std::path::PathBuf;
use std::process::ExitCode;

use super::{CommandResult, console, long_run, process, values};
use crate::cluster::{Conquest, Ending, Job, Shard};
use crate::io::counted;
use crate::race::EngineKind;

#[derive(clap::Args)]
#[command(after_help = "Exit codes: 0 nothing is left to do, 1 error, 130 interrupted")]
pub(super) struct Arguments {
    /// A folder made by `racesat cube`
    job: PathBuf,
    /// Solve share I of N, where I counts from 0
    #[arg(long, value_name = "I/N", default_value = "0/1")]
    shard: Shard,
    /// Threads to use [default: the cores available]
    #[arg(long, value_name = "N", value_parser = values::threads())]
    threads: Option<usize>,
    /// Keep the search within about this much memory [default: what the machine or the batch job allows]
    #[arg(long, value_name = "MB", value_parser = values::megabytes())]
    memory: Option<usize>,
    /// Race these engines on each cube [default: lookahead on a random formula, else incremental clause learning]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    engine: Vec<EngineKind>,
}

pub(super) fn run(arguments: &Arguments) -> CommandResult {
    let engines = &arguments.engine;
    if !engines.is_empty() && !engines.iter().any(|engine| engine.can_refute()) {
        return Err("--engine must name an engine that can refute a cube".into());
    }
    let job = Job::open(&arguments.job)?;
    let mut conquest = Conquest::resume(&job, arguments.shard)?;
    if !engines.is_empty() {
        conquest.engines = engines.clone();
    }
    conquest.memory_limit = process::planned_bytes(arguments.memory);
    let (shard, open) = (arguments.shard, conquest.open.len());
    console::comment(format_args!(
        "shard {shard}: {open} of {} to solve",
        counted(conquest.cube_count(), "cube")
    ));

    let interrupt = long_run::interrupt_on_signal()?;
    let bar = long_run::progress_bar(open, "cubes");
    let ending = conquest.run(
        arguments.threads.unwrap_or_else(process::cores),
        &interrupt,
        || bar.inc(1),
    )?;
    drop(bar);
    let news = match ending {
        Ending::AllRefuted => "every cube is refuted",
        Ending::ModelFound => "the job has a model",
        Ending::Interrupted => return Ok(long_run::interrupted("the same command resumes")),
    };
    console::comment(format_args!("shard {shard}: {news}"));
    Ok(ExitCode::SUCCESS)
}
