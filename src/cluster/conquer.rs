//! Solving one shard: each thread takes the next open cube until none is left or some shard has a model.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError::Timeout};
use std::time::{Duration, Instant};

use super::journal::{Journal, Refutations};
use super::{Job, Shard};
use crate::engine::Interrupt;
use crate::io::{Failure, counted, prepare_folder};
use crate::race::{EngineKind, Outcome, Race, RaceError, Verdict};
use crate::solver::Solver;

/// How often a shard looks for another's model. Each look is a request to the shared file system.
const POLL_INTERVAL: Duration = Duration::from_millis(500);

#[derive(Debug, PartialEq)]
pub(crate) enum Ending {
    AllRefuted,
    /// By this shard or by another.
    ModelFound,
    Interrupted,
}

/// The work that a shard has left.
pub(crate) struct Conquest<'a> {
    job: &'a Job,
    shard: Shard,
    /// The engines that race on each cube; none for an incremental solver on each thread.
    pub(crate) engines: Vec<EngineKind>,
    /// The bytes that all threads may hold together.
    pub(crate) memory_limit: Option<usize>,
    /// The shard's cubes that no journal has, ascending.
    pub(crate) open: Vec<usize>,
}

impl<'a> Conquest<'a> {
    pub(crate) fn resume(job: &'a Job, shard: Shard) -> Result<Self, Failure> {
        let earlier = Refutations::read(job, Some(shard))?;
        let open = shard
            .cubes(job.cubes.len())
            .filter(|&cube| earlier.seconds[cube].is_none())
            .collect();
        // Learned clauses carry over from cube to cube, but on a random formula they are not worth their cost.
        let features = Race::new().features(&job.formula);
        let engines = if features.is_some_and(|features| features.randomness > 0.5) {
            vec![EngineKind::Lookahead]
        } else if job.has_proofs {
            // A proof must stand on its own, so that a kill loses no other.
            vec![EngineKind::Cdcl]
        } else {
            Vec::new()
        };
        Ok(Self {
            job,
            shard,
            engines,
            memory_limit: None,
            open,
        })
    }

    /// The shard's cubes, open or not.
    pub(crate) fn cube_count(&self) -> usize {
        self.shard.cubes(self.job.cubes.len()).count()
    }

    /// Works until the shard is done or `stop` is raised, which it also does itself to end its threads.
    pub(crate) fn run(
        &self,
        threads: usize,
        stop: &Interrupt,
        on_refuted: impl Fn() + Sync,
    ) -> Result<Ending, Failure> {
        if self.job.model().is_some() {
            return Ok(Ending::ModelFound);
        }
        if self.open.is_empty() {
            return Ok(Ending::AllRefuted);
        }
        let journal = self.job.start_journal(self.shard)?;
        let workers = threads.clamp(1, self.open.len());
        let mut race = Race::new()
            .engines(self.engines.iter().copied())
            .threads(threads / workers)
            .interrupt(stop.clone());
        if self.job.has_proofs {
            prepare_folder(&self.job.proof_folder())?;
            race = race.proof_in(self.job.proof_folder());
        }
        race.memory_limit = self.memory_limit.map(|bytes| bytes / workers);
        let next = AtomicUsize::new(0);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(workers).build();
        let pool = pool.map_err(|error| RaceError::Threads(error.to_string()))?;
        let (sender, reports) = mpsc::channel();
        let work = || {
            self.work(&race, &next, &journal, &on_refuted)
                .inspect_err(|_| stop.raise())
        };
        let mut left = self.open.len();
        pool.in_place_scope(|scope| {
            scope.spawn_broadcast(move |_, _| drop(sender.send(work())));
            loop {
                match reports.recv_timeout(POLL_INTERVAL) {
                    Ok(refuted) => left -= refuted?,
                    Err(Timeout) if self.job.model().is_some() => stop.raise(),
                    Err(Timeout) => {}
                    Err(_) => break,
                }
            }
            match self.job.model() {
                Some(_) => Ok(Ending::ModelFound),
                None if left == 0 => Ok(Ending::AllRefuted),
                None if stop.is_raised() => Ok(Ending::Interrupted),
                None => Err(format!(
                    "the engines gave up on {}; solve what is left with another --engine, or with more memory",
                    counted(left, "cube")
                )
                .into()),
            }
        })
    }

    /// One thread's part. Returns how many cubes it refuted.
    fn work(
        &self,
        race: &Race,
        next: &AtomicUsize,
        journal: &Journal,
        on_refuted: impl Fn(),
    ) -> Result<usize, Failure> {
        let mut solver = self.engines.is_empty().then(|| Solver::like(race));
        if let Some(solver) = &mut solver {
            solver.add_formula(&self.job.formula);
        }
        let mut refuted = 0;
        while let Some(&cube) = self.open.get(next.fetch_add(1, Ordering::Relaxed))
            && !race.interrupt.is_raised()
        {
            let start = Instant::now();
            let literals = &self.job.cubes[cube];
            let outcome = if let Some(solver) = &mut solver {
                Outcome::without_engines(solver.solve_assuming(literals))
            } else {
                let mut restricted = self.job.formula.clone();
                restricted.add_clauses(literals.chunks(1));
                race.run(&restricted)?
            };
            match outcome.verdict {
                Verdict::Unsatisfiable => {
                    if let Some(proof) = outcome.proof {
                        self.job.keep_proof(cube, proof)?;
                    }
                    self.job.record_refuted(journal, cube, start.elapsed())?;
                    refuted += 1;
                    on_refuted();
                }
                Verdict::Satisfiable(model) => {
                    self.job.publish(&model, cube)?;
                    race.interrupt.raise();
                }
                Verdict::Unknown => {}
            }
        }
        Ok(refuted)
    }
}
