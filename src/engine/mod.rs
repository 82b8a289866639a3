//! The search methods, a folder each. All keep one [`contract`], and use only each other's faces.

mod contract;
mod sharing;

pub(crate) mod bmc;
pub(crate) mod cdcl;
pub(crate) mod circuit;
pub(crate) mod dpll;
pub(crate) mod lookahead;
pub(crate) mod structure;
pub(crate) mod survey;
pub(crate) mod walk;

pub use contract::Interrupt;
pub(crate) use contract::{
    Analysis, Budget, Budgeted, Checkpoint, Counters, Engine, Features, Hints, Lockstep, Move,
    Outlook, Rng, SavedSearch, Stamp, Step, StepTracer, Stop, TICKS_PER_BYTE, Task, Team, Traced,
    features, random, recover_gates,
};
pub(crate) use sharing::{Board, ExtraClauses, PhaseExchange};
