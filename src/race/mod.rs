//! The race: sharing threads and time among the engines, and what comes of it.
//!
//! The automatic race first [cleans](clean) the formula. The [`plan`] gives each thread a list of entries. A [`scheduler`] runs them in turn, slice by slice,
//! until one engine answers. Invariant: no model leaves the race before it is checked against the input.

mod clean;
mod cover;
mod elimination;
mod kind;
mod options;
mod outcome;
mod plan;
mod roster;
mod run;
mod saving;
mod scheduler;
mod share;
mod sight;
mod track;
mod tuning;

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

pub(crate) use cover::{cubes_cover_space, negations};
pub use kind::EngineKind;
pub(crate) use outcome::Event;
pub use outcome::{EngineReport, Outcome, RaceError, Verdict};
pub(crate) use saving::Keeper;
pub(crate) use tuning::Tuning;

use crate::cnf::{Lit, Var};
use crate::engine::Interrupt;
use crate::engine::dpll::Branching;
use crate::engine::walk::WalkOptions;
use crate::proof::ProofSystem;

/// Receives what happens during a race, from any of its threads.
pub(crate) type Observer = Arc<dyn Fn(Event<'_>) + Send + Sync>;

/// The settings of a race between engines. By default it picks engines by the formula, on one thread.
#[derive(Clone)]
pub struct Race {
    /// Empty for the automatic choice.
    pub(crate) engines: Vec<EngineKind>,
    pub(crate) threads: usize,
    pub(crate) seed: u64,
    pub(crate) is_deterministic: bool,
    pub(crate) time_limit: Option<Duration>,
    /// The work after which each thread gives up: a limit that repeats exactly.
    pub(crate) tick_limit: Option<u64>,
    /// The conflicts of clause learning, over all threads, after which the race ends.
    pub(crate) conflict_limit: Option<u64>,
    /// The bytes that the formula and all engines may hold together.
    pub(crate) memory_limit: Option<usize>,
    pub(crate) phases: Vec<Lit>,
    pub(crate) preferred: Vec<Var>,
    pub(crate) keeper: Option<Arc<dyn Keeper>>,
    pub(crate) walk: WalkOptions,
    pub(crate) tuning: Tuning,
    pub(crate) interrupt: Interrupt,
    /// Where proofs are spooled; `None` if no proof is wanted.
    pub(crate) proof_folder: Option<PathBuf>,
    pub(crate) proof_system: ProofSystem,
    pub(crate) observer: Option<Observer>,
    pub(crate) branching: Branching,
    /// The engine whose every step the observer hears of.
    pub(crate) traced: Option<EngineKind>,
}

impl Default for Race {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Race {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Race")
            .field("engines", &self.engines)
            .field("threads", &self.threads)
            .field("seed", &self.seed)
            .field("time_limit", &self.time_limit)
            .finish_non_exhaustive()
    }
}

impl Race {
    /// The default race: automatic choice of engines, one thread, seed 0, no limits.
    pub fn new() -> Self {
        Self {
            engines: Vec::new(),
            threads: 1,
            seed: 0,
            is_deterministic: false,
            time_limit: None,
            tick_limit: None,
            conflict_limit: None,
            memory_limit: None,
            phases: Vec::new(),
            preferred: Vec::new(),
            keeper: None,
            walk: WalkOptions::default(),
            tuning: Tuning::default(),
            interrupt: Interrupt::new(),
            proof_folder: None,
            proof_system: ProofSystem::Extended,
            observer: None,
            branching: Branching::default(),
            traced: None,
        }
    }

    /// Races just these engines, with equal shares. None at all means the automatic choice.
    #[must_use]
    pub fn engines(self, engines: impl IntoIterator<Item = EngineKind>) -> Self {
        Self {
            engines: engines.into_iter().collect(),
            ..self
        }
    }

    /// Uses up to `threads` threads, and at least one. With one thread and one seed, a run repeats exactly.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self {
            threads: threads.max(1),
            ..self
        }
    }

    /// Makes any number of threads repeat exactly, for one seed and that number, unless time or memory runs out.
    #[must_use]
    pub fn deterministic(mut self, is_deterministic: bool) -> Self {
        self.is_deterministic = is_deterministic;
        self
    }

    /// Seeds every random choice.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Starts the engines from these values, such as a model of a similar formula. They never change a verdict.
    #[must_use]
    pub fn phases(self, phases: impl IntoIterator<Item = Lit>) -> Self {
        Self {
            phases: phases.into_iter().collect(),
            ..self
        }
    }

    /// Makes the engines that branch do so on these variables before all others. That never changes a verdict.
    #[must_use]
    pub fn prefer(self, variables: impl IntoIterator<Item = Var>) -> Self {
        Self {
            preferred: variables.into_iter().collect(),
            ..self
        }
    }

    /// Answers [`Verdict::Unknown`] once a run has taken this long.
    #[must_use]
    pub fn time_limit(self, limit: Duration) -> Self {
        Self {
            time_limit: Some(limit),
            ..self
        }
    }

    /// Lets the members of [`EngineKind::WalkSat`] make this many flips in total. Other engines go on after that.
    #[must_use]
    pub fn max_flips(self, flips: u64) -> Self {
        Self {
            walk: WalkOptions {
                max_flips: Some(flips),
                ..self.walk
            },
            ..self
        }
    }

    /// Answers [`Verdict::Unknown`] once `interrupt` is raised.
    #[must_use]
    pub fn interrupt(self, interrupt: Interrupt) -> Self {
        Self { interrupt, ..self }
    }

    /// Keeps the formula and the engines within about this many bytes, by shedding learned clauses and then engines.
    #[must_use]
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.memory_limit = Some(bytes);
        self
    }

    /// Makes a refutation come with an [`Outcome::proof`]. One that outgrows a megabyte waits in an unnamed file in
    /// `folder`, for which [`std::env::temp_dir`] will often do.
    #[must_use]
    pub fn proof_in(mut self, folder: impl Into<PathBuf>) -> Self {
        self.proof_folder = Some(folder.into());
        self
    }

    /// Shows `watcher` the work of each engine so far, a few times a second and from any thread of the race.
    #[must_use]
    pub fn on_progress(
        mut self,
        watcher: impl Fn(&[EngineReport]) + Send + Sync + 'static,
    ) -> Self {
        self.observer = Some(Arc::new(move |event| {
            if let Event::Progress(engines) = event {
                watcher(engines);
            }
        }));
        self
    }
}
