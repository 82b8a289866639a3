//! What the race asks of a search method.
//!
//! A method is a [`Team`]: cheap to create, and the owner of whatever its members share. Each member is an
//! [`Engine`], built on the thread that runs it, just before its first slice. An engine is resumable: it works
//! for a budget of ticks and then says how it stands. Ticks are counted, never timed, so that one thread and one
//! seed repeat exactly; each engine scales its count so that a tick is about a nanosecond on a current core.

mod analysis;
mod budget;
mod checkpoint;
pub(crate) mod features;
mod hints;
mod lockstep;
pub(crate) mod random;
mod stop;
mod trace;

use std::sync::Arc;

use rand_xoshiro::rand_core::SeedableRng;

pub(crate) use analysis::{Analysis, recover_gates};
pub(crate) use budget::{Budget, Budgeted};
pub(crate) use checkpoint::{Checkpoint, SavedSearch};
pub(crate) use features::Features;
pub(crate) use hints::Hints;
pub(crate) use lockstep::{Lockstep, Stamp};
pub(crate) use random::Rng;
pub use stop::Interrupt;
pub(crate) use stop::Stop;
pub(crate) use trace::{Move, StepTracer, Traced};

use crate::cnf::{Formula, Model, Var};
use crate::proof::{ProofLog, ProofSystem, ProofWriter};

/// About what building an engine costs for each byte that it holds.
pub(crate) const TICKS_PER_BYTE: u64 = 2;

/// Named counts of work done, the most telling one first.
pub(crate) type Counters = Vec<(&'static str, u64)>;

/// What a team is asked to solve.
#[derive(Clone)]
pub(crate) struct Task<'a> {
    /// Has no empty clause, and no clause that names a variable twice. Variables may be unused.
    pub(crate) formula: &'a Formula,
    /// Reached through [`Task::features`] and [`Task::circuit`].
    pub(crate) analysis: Arc<Analysis>,
    /// Works out the inputs of the circuit as it was before cleaning; none if it was not cleaned. Once the asserted
    /// outputs are gone, nothing may be left to show which way a cipher's XORs point.
    pub(crate) written_inputs: &'a (dyn Fn() -> Vec<Var> + Sync),
    pub(crate) hints: &'a Hints,
    pub(crate) seed: u64,
    /// How many members the race will ask for.
    pub(crate) members: usize,
    pub(crate) stop: &'a Stop,
    pub(crate) proof: Option<ProofLog>,
    /// Hears every step, from an engine that can tell them.
    pub(crate) tracer: Option<StepTracer>,
}

impl Task<'_> {
    /// The member's own stream of random numbers, which overlaps no other member's.
    pub(crate) fn rng(&self, member: usize) -> Rng {
        let mut rng = Rng::seed_from_u64(self.seed);
        for _ in 0..member {
            rng.jump();
        }
        rng
    }

    /// Whether the reasoning of `system` may be used, as it always may when no proof is wanted.
    pub(crate) fn allows(&self, system: ProofSystem) -> bool {
        self.proof.as_ref().is_none_or(|log| log.allows(system))
    }

    pub(crate) fn proof_writer(&self) -> ProofWriter {
        self.proof
            .as_ref()
            .map(ProofLog::writer)
            .unwrap_or_default()
    }
}

/// How an engine stands after a slice.
#[derive(Debug)]
pub(crate) enum Step {
    /// The ticks ran out or a stop was requested; `run` may be called again.
    Paused,
    /// A model over exactly the task's variables.
    Satisfied(Model),
    /// There is no model. Once all writers are dropped, the team's log yields a conflict by unit propagation.
    Refuted,
    /// This member will not answer, and wants no more time.
    GaveUp,
}

/// What an engine expects of further time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Outlook {
    Unknown,
    /// It will answer after about so many more ticks of its own.
    TicksLeft(f64),
    /// It cannot tell when it will answer, but has earned this share of its thread's time, from 0 to 1.
    Wants(f64),
}

pub(crate) trait Team: Sync {
    /// The outlook of a member that has yet to be built.
    fn outlook(&self) -> Outlook {
        Outlook::Unknown
    }

    /// Builds the member with this index, which is below [`Task::members`].
    fn member(&self, index: usize) -> Box<dyn Engine + '_>;

    /// Roughly the bytes that one more member needs to start.
    fn member_bytes(&self) -> usize;

    /// Whether a member that has left for want of memory may be built again.
    fn takes_members_back(&self) -> bool {
        false
    }
}

pub(crate) trait Engine {
    /// Works for about `ticks`, and returns within milliseconds once a stop is requested.
    /// An engine that overshoots its budget takes the excess out of its next slices.
    fn run(&mut self, ticks: u64) -> Step;

    fn counters(&self) -> Counters;

    /// Roughly the bytes that this member holds.
    fn bytes(&self) -> usize;

    /// Gives back what memory the engine can do without.
    fn shed_memory(&mut self) {}

    /// Frees what its next slice can build again, and returns the ticks that building it will cost.
    fn rest(&mut self) -> u64 {
        0
    }

    /// Puts what would be costly to do again into `checkpoint`, and tells whether it has any such thing.
    fn save(&mut self, _checkpoint: &mut Checkpoint) -> bool {
        false
    }

    fn outlook(&mut self) -> Outlook {
        Outlook::Unknown
    }
}
