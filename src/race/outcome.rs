//! What a race reports, while it runs and when it ends.

use std::io;
use std::time::Duration;

use super::kind::EngineKind;
use crate::cnf::Model;
use crate::engine::{Counters, Traced};
use crate::proof::{Proof, ProofLog};

/// The answer to whether a formula has a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It has, and this is one.
    Satisfiable(Model),
    /// It has none.
    Unsatisfiable,
    /// A limit or an interrupt came first, or every engine gave up.
    Unknown,
}

/// How a race ended.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The answer. A model has been checked against the formula.
    pub verdict: Verdict,
    /// The engine that answered; `None` if none did, or none was needed.
    pub winner: Option<EngineKind>,
    /// The work of each engine that started.
    pub engines: Vec<EngineReport>,
    /// Present if a proof was asked for and the verdict is unsatisfiable.
    pub proof: Option<Proof>,
    /// Whether an engine was kept from starting, or was ended, for want of memory.
    pub(crate) lacked_memory: bool,
}

impl Outcome {
    pub(crate) fn without_engines(verdict: Verdict) -> Self {
        Self {
            verdict,
            winner: None,
            engines: Vec::new(),
            proof: None,
            lacked_memory: false,
        }
    }

    /// Adds the proof that `log` holds.
    pub(super) fn with_proof(mut self, log: Option<ProofLog>) -> Result<Self, RaceError> {
        self.proof = log
            .map(ProofLog::finish)
            .transpose()
            .map_err(RaceError::Proof)?;
        Ok(self)
    }

    /// The counter of this name, summed over all engines.
    pub fn total(&self, counter: &str) -> u64 {
        self.engines
            .iter()
            .map(|report| report.count(counter))
            .sum()
    }
}

/// The work of one engine, summed over its threads.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EngineReport {
    /// Which engine.
    pub kind: EngineKind,
    /// How many copies of it have started.
    pub members: usize,
    /// The time that they have run.
    pub busy: Duration,
    /// Counts by name, such as `conflicts` or `flips`, the most telling first. The names are those of `--stats`.
    pub counters: Counters,
}

impl EngineReport {
    pub(super) fn count(&self, counter: &str) -> u64 {
        let found = self.counters.iter().find(|(name, _)| *name == counter);
        found.map_or(0, |&(_, count)| count)
    }

    /// A report for each kind of engine, from those of its members, each of which counts the members up to itself.
    pub(crate) fn of_teams<'a>(members: impl Iterator<Item = &'a Self>) -> Vec<Self> {
        let mut teams: Vec<Self> = Vec::new();
        for member in members {
            match teams.iter_mut().find(|team| team.kind == member.kind) {
                Some(team) => team.absorb(member),
                None => teams.push(member.clone()),
            }
        }
        teams
    }

    fn absorb(&mut self, other: &Self) {
        self.members = self.members.max(other.members);
        self.busy += other.busy;
        for &(name, count) in &other.counters {
            match self.counters.iter_mut().find(|(known, _)| *known == name) {
                Some((_, total)) => *total += count,
                None => self.counters.push((name, count)),
            }
        }
    }
}

/// Something that an observer may want to show.
pub(crate) enum Event<'a> {
    /// Which engines race, and why.
    Planned(&'a str),
    /// The work so far, a few times a second.
    Progress(&'a [EngineReport]),
    /// A step of the engine that is traced.
    Traced(Traced<'a>),
}

/// Why a race could not give a verdict.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RaceError {
    /// The operating system refused to start the threads.
    #[error("cannot start threads: {0}")]
    Threads(String),
    /// The clause-learning engine cannot address the formula.
    #[error(
        "the formula is too large for clause learning, whose limit is 1,879,048,192 for the literals plus twice the clauses"
    )]
    TooLarge,
    /// The proof could not be stored.
    #[error("cannot write the proof: {0}")]
    Proof(#[source] io::Error),
    /// The search that was saved cannot be resumed.
    #[error(transparent)]
    Checkpoint(Box<dyn std::error::Error + Send + Sync>),
    /// An engine's model failed the check, which is a bug in racesat.
    #[error("internal error: the {0} engine found a model that does not satisfy the formula")]
    WrongModel(&'static str),
}
