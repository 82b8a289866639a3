//! The answer that a job's results add up to.
//!
//! A model settles it. Otherwise the formula is unsatisfiable only if every cube is refuted and the cubes cover the
//! whole space, which is checked here and not taken on trust from the splitter.

use super::Job;
use super::journal::Refutations;
use crate::engine::Interrupt;
use crate::io::Failure;
use crate::race::{Verdict, cubes_cover_space};
use crate::sorting::distinct;

pub(crate) struct JobStatus {
    pub(crate) verdict: Verdict,
    pub(crate) refutations: Refutations,
    /// Whether every cube is refuted, yet some assignment lies in none.
    pub(crate) has_gap: bool,
    /// Whether there is a model file that fails the check.
    pub(crate) has_false_model: bool,
}

impl JobStatus {
    pub(crate) fn of(job: &Job, interrupt: &Interrupt) -> Result<Self, Failure> {
        // Asked first, since a shard may publish a model at any moment.
        let has_model_file = job.model_file().exists();
        let model = job.model();
        let has_false_model = has_model_file && model.is_none();
        let refutations = Refutations::read(job, None)?;
        let all_refuted = model.is_none() && refutations.seconds.iter().all(Option::is_some);
        let covered = if all_refuted {
            cubes_cover_space(&job.cubes, interrupt)?
        } else {
            None
        };
        let verdict = match (model, covered) {
            (Some(model), _) => Verdict::Satisfiable(model),
            (None, Some(true)) => Verdict::Unsatisfiable,
            (None, _) => Verdict::Unknown,
        };
        Ok(Self {
            verdict,
            refutations,
            has_gap: covered == Some(false),
            has_false_model,
        })
    }

    /// The cubes that are not refuted, ascending.
    pub(crate) fn open_cubes(&self) -> Vec<usize> {
        let seconds = &self.refutations.seconds;
        (0..seconds.len())
            .filter(|&cube| seconds[cube].is_none())
            .collect()
    }

    /// The latest number of shards, or 1 if none has been heard of, and those of them that have open cubes.
    pub(crate) fn open_shards(&self) -> (usize, Vec<usize>) {
        let (_, count) = self.refutations.division;
        (
            count,
            distinct(self.open_cubes().iter().map(|cube| cube % count)),
        )
    }
}
