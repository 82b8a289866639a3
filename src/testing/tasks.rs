//! What a test needs to run an engine outside a race.

use std::sync::{Arc, LazyLock};

use crate::cnf::Formula;
use crate::engine::{ExtraClauses, Hints, Lockstep, PhaseExchange, Stop, Task};

impl<'a> Task<'a> {
    /// For one member, with seed 0, no hints and no proof.
    pub(crate) fn plain(formula: &'a Formula, stop: &'a Stop) -> Self {
        static NO_HINTS: LazyLock<Hints> = LazyLock::new(Hints::default);
        Self {
            formula,
            analysis: Arc::default(),
            written_inputs: &Vec::new,
            hints: &NO_HINTS,
            seed: 0,
            members: 1,
            stop,
            proof: None,
            tracer: None,
        }
    }
}

impl Default for ExtraClauses {
    fn default() -> Self {
        Self::new(&Lockstep::default())
    }
}

impl Default for PhaseExchange {
    fn default() -> Self {
        Self::new(&Lockstep::default())
    }
}
