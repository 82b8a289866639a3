//! Counting models without stepping through them.
//!
//! The formula is [simplified](simplify), and then split into [components](components) again and again. The list of
//! [`Models`] gets a share of the time too, since it has the stronger search, and whichever ends first gives the count.

mod components;
mod search;
mod simplify;
#[cfg(test)]
mod tests;

use std::fmt;
use std::time::Duration;

use num_bigint::BigUint;

use super::models::Models;
use crate::cnf::{Formula, Var};

use crate::platform::Instant;
use crate::race::{Race, RaceError};

/// Writing out a number of more bits takes seconds, so it is given as a multiple of a power of two.
const LONGEST_COUNT_BITS: u64 = 100_000;

/// A number of models, of any size. It displays in decimal, or above 2^100,000 in the form `3 * 2^199998`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Count {
    pub(crate) models: BigUint,
    /// Whether that is all of them. After a limit or an interrupt, it is a lower bound.
    pub is_complete: bool,
}

impl Count {
    /// The number, with its lowest byte first.
    pub fn to_le_bytes(&self) -> Vec<u8> {
        self.models.to_bytes_le()
    }

    /// The last lines of an answer, in which `noun` is what was counted.
    pub(crate) fn describe(&self, noun: &str, is_listed: bool) -> String {
        let plural = if self.models.bits() == 1 { "" } else { "s" };
        let (warning, extent) = match self.is_complete {
            true => ("", "complete"),
            false if is_listed => ("", "possibly incomplete"),
            false => (
                "the count was cut off, and is a lower bound\n",
                "possibly incomplete",
            ),
        };
        format!("{warning}{self} {noun}{plural}, {extent}\n")
    }
}

impl fmt::Display for Count {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.models.trailing_zeros() {
            Some(zeros) if self.models.bits() > LONGEST_COUNT_BITS => {
                write!(out, "{} * 2^{zeros}", &self.models >> zeros)
            }
            _ => self.models.fmt(out),
        }
    }
}

impl Race {
    /// Counts the distinct values that the models of `formula` give to the `shown` variables. The time limit holds for
    /// the first model, and then for the count anew.
    ///
    /// ```
    /// use racesat::{Race, dimacs};
    ///
    /// let formula = dimacs::read("p cnf 6 2 \n 1 2 3 0 \n 4 5 6 0".as_bytes())?.formula;
    /// let shown = formula.clauses().flatten().map(|lit| lit.var());
    /// let count = Race::new().count(&formula, shown)?;
    /// assert!(count.is_complete && count.to_string() == "49");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Race::run`].
    pub fn count(
        &self,
        formula: &Formula,
        shown: impl IntoIterator<Item = Var>,
    ) -> Result<Count, RaceError> {
        Ok(self.models(formula, shown)?.tally(self, None))
    }
}

impl Models {
    /// Counts a list that has not started, up to `limit` if there is one.
    pub(crate) fn tally(mut self, race: &Race, limit: Option<u64>) -> Count {
        let (formula, is_shown, absent) = self.subject().unwrap_or_default();
        let (options, start) = (&race.tuning.count, Instant::now());
        let stop = race.stop();
        let limit = limit.map(BigUint::from);
        // Until the end, counts leave out the variables that the formula lacks, each of which doubles them.
        let (mut listed, mut listing_time, mut goes_on) = (BigUint::ZERO, Duration::ZERO, true);
        // Lists until that has had `time` in all, and tells whether there is more to do.
        let mut list = |time: Duration| {
            while goes_on && listing_time <= time {
                let before = Instant::now();
                let Some(free) = self.skip_block(&mut || ()) else {
                    return false;
                };
                listed += BigUint::from(1u8) << (free - absent);
                listing_time += before.elapsed();
                goes_on = !stop.is_requested()
                    && limit
                        .as_ref()
                        .is_none_or(|limit| &listed << absent < *limit);
            }
            goes_on && !stop.is_requested()
        };
        let (mut models, mut is_complete) = (BigUint::ZERO, false);
        if limit.is_none()
            && list(Duration::from_micros(
                options.head_start * formula.literal_count() as u64,
            ))
        {
            let take_turn = &mut || list(start.elapsed() * options.listing_share / 100);
            (models, is_complete) = search::count(formula, is_shown, race, &stop, take_turn);
        }
        if !is_complete {
            list(Duration::MAX);
        }
        models = listed.max(models) << absent;
        is_complete |= self.is_complete();
        if let Some(limit) = limit
            && models > limit
        {
            (models, is_complete) = (limit, false);
        }
        Count {
            models,
            is_complete,
        }
    }
}
