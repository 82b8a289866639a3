//! `--models`: printing models or counting them, and the comment that says how many there were.

use num_bigint::BigUint;

use crate::cli::console;
use crate::dimacs::ClauseWriter;
use crate::engine::Interrupt;
use crate::solver::Models;

/// Writing out a number of more bits takes seconds, so it is given as a multiple of a power of two.
const LONGEST_COUNT_BITS: u64 = 100_000;

/// How far a list of models got.
pub(super) struct Tally {
    /// The count is this, times two to the power of `exponent`.
    factor: BigUint,
    exponent: usize,
    is_complete: bool,
}

/// Prints up to `limit` models. Each reaches the reader before any search that might take long.
pub(super) fn print(mut models: Models, limit: Option<u64>, interrupt: &Interrupt) -> Tally {
    let mut count = 0;
    console::print(|out| {
        let mut writer = ClauseWriter::new(out);
        while Some(count) != limit && (count == 0 || !interrupt.is_raised()) {
            let mut flushed = Ok(());
            let model = models.advance(&mut || flushed = writer.flush());
            flushed?;
            let Some(model) = model else { break };
            writer.model(model)?;
            count += 1;
        }
        writer.flush()
    });
    Tally {
        factor: count.into(),
        exponent: 0,
        is_complete: models.is_complete(),
    }
}

/// Counts up to `limit` models, a block at a time.
pub(super) fn count(mut models: Models, limit: Option<u64>, interrupt: &Interrupt) -> Tally {
    let mut tally = Tally {
        factor: BigUint::ZERO,
        exponent: usize::MAX,
        is_complete: false,
    };
    let mut rough_count = 0u128;
    while let Some(free) = models.skip_block(&mut || ()) {
        tally.add_block(free);
        rough_count = rough_count.saturating_add(1 << free.min(100));
        match limit {
            Some(limit) if rough_count > limit.into() => {
                return Tally {
                    factor: limit.into(),
                    exponent: 0,
                    is_complete: false,
                };
            }
            Some(limit) if rough_count == limit.into() => break,
            _ if interrupt.is_raised() => break,
            _ => {}
        }
    }
    Tally {
        is_complete: models.is_complete(),
        ..tally
    }
}

impl Tally {
    fn add_block(&mut self, free: usize) {
        if free < self.exponent {
            self.factor <<= self.exponent - free;
            self.exponent = free;
        }
        self.factor += BigUint::from(1u8) << (free - self.exponent);
    }

    /// Prints the last comment. It is part of the answer, so `-q` does not silence it.
    pub(super) fn print(&self) {
        let Self {
            factor,
            exponent,
            is_complete,
        } = self;
        let count = match factor.bits() {
            0 => "0".to_owned(),
            bits if bits + *exponent as u64 > LONGEST_COUNT_BITS => {
                format!("{factor} * 2^{exponent}")
            }
            _ => (factor << exponent).to_string(),
        };
        let noun = if count == "1" { "model" } else { "models" };
        let extent = if *is_complete {
            "complete"
        } else {
            "possibly incomplete"
        };
        console::comment(format_args!("{count} {noun}, {extent}"));
    }
}
