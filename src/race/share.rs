//! How much of a thread's time an engine gets, as the race goes on.
//!
//! The plan gives each entry a [`Share`], by the formula's features. Each of the entry's engines makes a claim, by its
//! [`Outlook`]. The entry's weight is the sum of the claims, within the bounds of its share, and they divide it.

use super::options::Options;
use crate::engine::Outlook;
use crate::tuning::blend;

/// The weight of an engine that wants all of the time. It leaves the others too little to pay for being built.
pub(super) const OVERWHELMING: f64 = 1e9;

/// Weights, relative to those of the other entries on the thread.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Share {
    /// The least weight.
    pub(super) steady: f64,
    /// The least weight at the start, which halves within `early_ticks` more than the usual time.
    pub(super) early: f64,
    pub(super) early_ticks: f64,
    /// The least weight for the engine's first ticks. After those it falls in inverse proportion to them.
    pub(super) trial: f64,
    /// An engine that knows the ticks it has left claims (urgency × age of the race / its ticks in all)³.
    pub(super) urgency: f64,
    pub(super) most: f64,
}

/// The ticks that a weight depends on.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    /// Those of the whole thread, and those of the runs that this one resumes.
    pub(super) elapsed: f64,
    pub(super) earlier: f64,
    /// Those of the engine, or of the entry.
    pub(super) received: f64,
}

impl Share {
    pub(super) const NONE: Self = Self::fixed(0.0);

    pub(super) const fn fixed(weight: f64) -> Self {
        Self {
            steady: weight,
            early: 0.0,
            early_ticks: 0.0,
            trial: 0.0,
            urgency: 1.0,
            most: weight,
        }
    }

    /// The share that lies `part` of the way to `other`.
    pub(super) fn towards(self, other: Self, part: f64) -> Self {
        Self {
            steady: blend(self.steady, other.steady, part),
            early: blend(self.early, other.early, part),
            early_ticks: blend(self.early_ticks, other.early_ticks, part),
            trial: blend(self.trial, other.trial, part),
            urgency: blend(self.urgency.ln(), other.urgency.ln(), part).exp(),
            most: blend(self.most, other.most, part),
        }
    }

    /// The weight without any claim.
    fn least(&self, standing: Standing, options: &Options) -> f64 {
        let early =
            self.early / (1.0 + standing.elapsed / (options.early_ticks + self.early_ticks));
        self.steady.max(early).max(self.on_trial(standing, options))
    }

    /// A tree search has no forecast until it closes its first nodes, which can take many times as long as its trial.
    fn on_trial(&self, standing: Standing, options: &Options) -> f64 {
        self.trial / (standing.received / options.trial_ticks).max(1.0)
    }

    pub(super) fn claim(&self, outlook: Outlook, standing: Standing, options: &Options) -> f64 {
        let Standing {
            elapsed,
            earlier,
            received,
        } = standing;
        let claim = match outlook {
            Outlook::Unknown => self.least(standing, options),
            Outlook::TicksLeft(left) => {
                let nearness = self.urgency * (earlier + elapsed) / (received + left + 1.0);
                nearness.powi(3).max(self.on_trial(standing, options))
            }
            // The share is one of all the time so far, so an engine that is ahead waits for the others.
            Outlook::Wants(share) => {
                let lead = received / (share * elapsed + 1.0);
                share / (1.0 - share) / lead.max(options.catch_up).powi(3)
            }
        };
        // Only an engine that has run can have misjudged itself.
        let least = options.least_weight * received.min(1.0);
        claim.clamp(least.max(f64::EPSILON), OVERWHELMING)
    }

    /// The weight of an entry whose engines claim `claims` together.
    pub(super) fn weight(&self, claims: f64, standing: Standing, options: &Options) -> f64 {
        claims.min(self.most).max(self.least(standing, options))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const OPEN: Share = Share {
        steady: 0.01,
        most: 100.0,
        ..Share::NONE
    };

    fn weight(share: Share, outlook: Outlook, elapsed: f64, received: f64) -> f64 {
        let standing = Standing {
            elapsed,
            earlier: 0.0,
            received,
        };
        let claim = share.claim(outlook, standing, &Options::DEFAULT);
        (1000.0 * share.weight(claim, standing, &Options::DEFAULT)).round() / 1000.0
    }

    #[test]
    fn an_early_share_fades_to_the_steady_one() {
        let share = Share { early: 0.5, ..OPEN };
        let weights = [0.0, 1e7, 1e18].map(|elapsed| weight(share, Outlook::Unknown, elapsed, 0.0));
        assert_eq!(weights, [0.5, 0.25, 0.01]);
    }

    #[test]
    fn an_engine_takes_over_as_its_end_comes_in_sight() {
        let weights =
            [1e7, 5e8, 2e9, 1e11].map(|age| weight(OPEN, Outlook::TicksLeft(1e9), age, 0.0));
        assert_eq!(weights, [0.01, 0.125, 8.0, 100.0]);
    }

    #[test]
    fn an_engine_gets_the_share_that_it_wants_unless_it_is_ahead_or_the_plan_fixes_it() {
        let weights =
            [0.0, 5e8, 1e9].map(|received| weight(OPEN, Outlook::Wants(0.5), 1e9, received));
        assert_eq!(weights, [2.915, 1.0, 0.125]);
        assert_eq!(
            weight(Share::fixed(1.0), Outlook::Wants(1.0), 1e9, 0.0),
            1.0
        );
    }
}
