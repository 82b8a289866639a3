//! The answer that a job's results add up to.
//!
//! A model settles it. Otherwise the formula is unsatisfiable only if every cube is refuted and the cubes cover the
//! whole space, which is checked here and not taken on trust from the splitter.

use super::journal::Refutations;
use super::{ClusterError, Job};
use crate::engine::Interrupt;
use crate::race::{Verdict, cubes_cover_space};
use crate::sorting::ColdSort;

pub(crate) struct JobStatus {
    pub(crate) verdict: Verdict,
    pub(crate) refutations: Refutations,
    /// Whether every cube is refuted, yet some assignment lies in none.
    pub(crate) has_gap: bool,
    /// Whether there is a model file that fails the check.
    pub(crate) has_false_model: bool,
}

impl JobStatus {
    pub(crate) fn of(job: &Job, interrupt: &Interrupt) -> Result<Self, ClusterError> {
        let has_model_file = job.has_model_file();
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
        let count = self.refutations.division.map_or(1, |(_, shards)| shards);
        let mut shards: Vec<usize> = self.open_cubes().iter().map(|cube| cube % count).collect();
        shards.sort_cold();
        shards.dedup();
        (count, shards)
    }
}
