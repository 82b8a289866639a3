//! What is worked out about a race's formula at most once, by whoever needs it first, and then shared.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::features::{self, Features};
use super::{Budget, Stop, Task};
use crate::cnf::Formula;
use crate::gates::{self, Circuit, Peeling, Wiring};

#[derive(Default)]
pub(crate) struct Analysis {
    feature_options: features::Options,
    gate_options: gates::Options,
    features: OnceLock<Features>,
    /// `None` if a stop came first.
    wiring: OnceLock<Option<Wiring>>,
    is_wiring_begun: AtomicBool,
}

impl Analysis {
    pub(crate) fn new(feature_options: features::Options, gate_options: gates::Options) -> Self {
        Self {
            feature_options,
            gate_options,
            ..Self::default()
        }
    }
}

/// `None` if a stop comes first. Adds its cost to `spent`.
pub(crate) fn recover_gates(
    formula: &Formula,
    options: gates::Options,
    stop: &Stop,
    spent: &mut u64,
) -> Option<Wiring> {
    let (mut peeling, mut budget) = (Peeling::new(formula, options), Budget::new(u64::MAX, stop));
    while peeling.step() {
        if budget.is_spent(peeling.ticks) {
            return None;
        }
    }
    *spent += peeling.ticks;
    Some(peeling.finish())
}

impl Task<'_> {
    /// About what recovering the gates costs for each literal.
    pub(crate) const PEELING_TICKS: u64 = 60;

    pub(crate) fn features(&self) -> &Features {
        let measure = || Features::of(self.formula, &self.analysis.feature_options);
        self.analysis.features.get_or_init(measure)
    }

    /// The formula's gates, unless a stop is requested. The first caller finds their cost added to `spent`.
    pub(crate) fn circuit(&self, spent: &mut u64) -> Option<Circuit<'_>> {
        self.stop.lockstep.take_turn();
        let wiring = self.analysis.wiring.get_or_init(|| {
            self.analysis.is_wiring_begun.store(true, Relaxed);
            // What completes a one-sided gate does not follow from the formula, so no proof could log it.
            let mut options = self.analysis.gate_options;
            options.one_sided &= self.proof.is_none();
            recover_gates(self.formula, options, self.stop, spent)
        });
        Some(Circuit::new(self.formula, wiring.as_ref()?))
    }

    /// The ticks to save up before asking for the [circuit](Task::circuit), whose recovery cannot be paused.
    pub(crate) fn circuit_cost(&self) -> u64 {
        self.stop.lockstep.take_turn();
        let is_due = !self.analysis.is_wiring_begun.load(Relaxed);
        u64::from(is_due) * Self::PEELING_TICKS * self.formula.literal_count() as u64
    }
}
