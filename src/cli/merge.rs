//! `racesat merge`: the answer of a job, or what is still missing for one.

use std::path::PathBuf;

use super::certificates::{EncodingOptions, interruptible};
use super::outputs::OutputOptions;
use super::watchdog::{self, Limits};
use super::{CommandResult, console};
use crate::cluster::{Job, JobStatus};
use crate::io::{Content, counted};
use crate::race::Verdict;

/// The open cubes that are listed. Shards are listed in full, since that list is for submitting again.
const LISTED_CUBES: usize = 12;

#[derive(clap::Args)]
#[command(after_help = "Exit codes: 10 satisfiable, 20 unsatisfiable, 0 unknown, 1 error")]
pub(super) struct Arguments {
    /// A folder made by `racesat cube`
    job: PathBuf,
    /// Where to write a DRAT proof if there is no model; the job must be made by `cube --proof`
    proof: Option<PathBuf>,
    #[command(flatten)]
    encoding: EncodingOptions,
    #[command(flatten)]
    output: OutputOptions,
    /// Print only the status line and the model
    #[arg(short, long)]
    quiet: bool,
}

pub(super) fn run(arguments: &Arguments) -> CommandResult {
    let interrupt = watchdog::watch(Limits::default(), || ())?;
    let job = Job::open(&arguments.job)?;
    if let Some(path) = &arguments.proof {
        if !job.has_proofs {
            return Err("the job keeps no proofs; make it with `cube --proof`".into());
        }
        Job::check_outside(&arguments.job, path)?;
    }
    let proof = arguments
        .output
        .beside(&[])
        .add(arguments.proof.as_deref(), Content::Proof)?;
    let mut status = JobStatus::of(&job, &interrupt)?;
    if status.has_false_model {
        console::warning("ignored results/model.txt, which is not a model of this formula");
    }
    if status.refutations.ignored > 0 {
        let lines = counted(status.refutations.ignored, "line");
        console::warning(format_args!(
            "ignored {lines} in the journals: torn, damaged or from another job"
        ));
    }
    if let Some(file) = &proof {
        let encoding = arguments.encoding.encoding(file);
        // Without a refutation the file is emptied, so that no stale proof remains.
        let written = file.write(|out| match status.verdict {
            Verdict::Unsatisfiable => {
                job.write_proof(interruptible(out, &interrupt), encoding, &interrupt)
            }
            _ => Ok(()),
        });
        match written {
            Err(_) if interrupt.is_raised() => status.verdict = Verdict::Unknown,
            written => written?,
        }
    }
    let code = console::answer(&status.verdict, true);
    if !arguments.quiet {
        summarise(&status);
    }
    Ok(code)
}

fn summarise(status: &JobStatus) {
    let cubes = &status.refutations.seconds;
    let times = || cubes.iter().flatten().copied();
    let (total, longest) = (
        times().fold(0.0, |sum, time| sum + time),
        times().fold(0.0, f64::max),
    );
    let share = format!("{} of {}", times().count(), counted(cubes.len(), "cube"));
    console::comment(format_args!(
        "refuted {share} in {total:.3} s, the longest in {longest:.3} s"
    ));

    let open = status.open_cubes();
    if status.has_gap {
        console::comment("the cubes do not cover the whole space");
    } else if status.verdict == Verdict::Unknown && !open.is_empty() {
        let mut listed = ranges(&open);
        if listed.len() > LISTED_CUBES {
            listed.truncate(LISTED_CUBES);
            listed.push("...".to_owned());
        }
        console::comment(format_args!(
            "missing {}: {}",
            counted(open.len(), "cube"),
            listed.join(",")
        ));
        let (count, shards) = status.open_shards();
        let shards = ranges(&shards).join(",");
        console::comment(format_args!("unfinished shards of {count}: {shards}"));
    }
}

/// Ascending numbers as Slurm writes them: `3`, `5-7`.
fn ranges(numbers: &[usize]) -> Vec<String> {
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(range).collect()
}
