//! How much of a thread's time an engine gets, as the race goes on.

/// An early share has halved after this many ticks at least, and goes on falling in inverse proportion to the time.
const EARLY_TICKS: u64 = 10_000_000;
/// Keeps an engine running that has no end in sight, since it may have misjudged that.
const LEAST_WEIGHT: f64 = 0.001;

/// Leaves the others too little to start.
const OVERWHELMING_WEIGHT: f64 = 1e9;

/// A trial waits until the easiest formulas are answered, and lasts until progress would show.
const TRIAL_START: u64 = 30_000_000;
const TRIAL_TICKS: u64 = 8_000_000;

/// A weight, relative to those of the other engines on the thread.
#[derive(Clone, Copy, Debug)]
pub(super) struct Share {
    steady: f64,
    /// The weight at the start, if it is higher: an engine that suits few formulas often answers those at once.
    early: f64,
    early_ticks: u64,

    /// For this many ticks from the start of the first run, the engine has its thread to itself.
    alone: u64,
    boost: Option<Boost>,
}

/// Another weight, and when it applies.
#[derive(Clone, Copy, Debug)]
enum Boost {
    /// While the engine reports any progress.
    WhilePromising(f64),
    /// Once the race has lasted `patience` times as long as the engine expects to need in all.
    Finishing { weight: f64, patience: f64 },
    /// Once the engine reports progress: this factor times the cube of the race's age, as a share of what it expects
    /// to need. So an engine that needs far longer than anyone waits costs little.
    Approaching(f64),
    /// What the [`Forecast`](super::forecast::Forecast) gives, and this weight during a short trial.
    Forecast { trial: f64 },
}

/// What a weight depends on.
pub(super) struct Standing {
    /// The ticks of the whole thread.
    pub(super) elapsed: u64,
    /// Those of the runs that this one resumes.
    pub(super) earlier: u64,
    /// The ticks of this engine.
    pub(super) received: u64,
    pub(super) progress: Option<f64>,
    /// The weight that its recent progress has earned.
    pub(super) earned: f64,
}

impl Share {
    pub(super) const fn steady(weight: f64) -> Self {
        Self {
            steady: weight,
            early: 0.0,
            early_ticks: EARLY_TICKS,
            alone: 0,
            boost: None,
        }
    }

    pub(super) const fn early(self, weight: f64) -> Self {
        Self {
            early: weight,
            ..self
        }
    }

    pub(super) fn halving_after(self, ticks: u64) -> Self {
        Self {
            early_ticks: ticks.max(EARLY_TICKS),
            ..self
        }
    }

    pub(super) const fn alone_for(self, ticks: u64) -> Self {
        Self {
            alone: ticks,
            ..self
        }
    }

    pub(super) const fn while_promising(self, weight: f64) -> Self {
        Self {
            boost: Some(Boost::WhilePromising(weight)),
            ..self
        }
    }

    pub(super) const fn finishing(self, weight: f64, patience: f64) -> Self {
        Self {
            boost: Some(Boost::Finishing { weight, patience }),
            ..self
        }
    }

    pub(super) const fn approaching(self, factor: f64) -> Self {
        Self {
            boost: Some(Boost::Approaching(factor)),
            ..self
        }
    }

    pub(super) const fn by_forecast(self, trial: f64) -> Self {
        Self {
            boost: Some(Boost::Forecast { trial }),
            ..self
        }
    }

    pub(super) fn weight(
        &self,
        Standing {
            elapsed,
            earlier,
            received,
            progress,
            earned,
        }: Standing,
    ) -> f64 {
        match (self.boost, progress) {
            _ if earlier == 0 && elapsed < self.alone => OVERWHELMING_WEIGHT,
            (Some(Boost::Forecast { trial }), _) => {
                let is_on_trial = elapsed > TRIAL_START && received < TRIAL_TICKS;
                earned.max(if is_on_trial { trial } else { self.steady })
            }
            (Some(Boost::WhilePromising(weight)), Some(_)) => weight,
            (Some(Boost::Finishing { weight, patience }), Some(done))
                if (earlier as f64 + elapsed as f64) * done > patience * received as f64 =>
            {
                weight
            }
            (Some(Boost::Approaching(factor)), Some(done)) => {
                LEAST_WEIGHT.max(factor * (elapsed as f64 * done / received.max(1) as f64).powi(3))
            }
            _ => self
                .steady
                .max(self.early / (1.0 + elapsed as f64 / self.early_ticks as f64)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_early_share_fades_to_the_steady_one() {
        let weight = |elapsed| {
            Share::steady(0.01).early(0.5).weight(Standing {
                earned: 0.0,
                earlier: 0,
                elapsed,
                received: 0,
                progress: None,
            })
        };
        assert_eq!(
            [weight(0), weight(EARLY_TICKS), weight(u64::MAX)],
            [0.5, 0.25, 0.01]
        );
    }

    #[test]
    fn an_engine_takes_over_once_its_end_is_in_sight() {
        let share = Share::steady(0.05).finishing(20.0, 0.1);
        let weight = |done| {
            share.weight(Standing {
                earned: 0.0,
                earlier: 0,
                elapsed: 2000,
                received: 100,
                progress: Some(done),
            })
        };
        assert_eq!(
            [weight(0.0), weight(0.004), weight(0.006)],
            [0.05, 0.05, 20.0]
        );
    }

    #[test]
    fn an_approaching_engine_gains_weight_with_the_age_of_the_race() {
        let share = Share::steady(0.05).approaching(3.0);
        let weight = |elapsed, progress| {
            share.weight(Standing {
                earned: 0.0,
                earlier: 0,
                elapsed,
                received: 100,
                progress,
            })
        };
        assert_eq!(
            [weight(200, None), weight(200, Some(0.0))],
            [0.05, LEAST_WEIGHT]
        );
        assert_eq!(
            [weight(200, Some(0.25)), weight(400, Some(0.25))],
            [0.375, 3.0]
        );
    }
}
