//! `--models`: printing models as they are found.

use crate::cli::console;
use crate::dimacs::ClauseWriter;
use crate::engine::Interrupt;
use crate::solver::{Count, Models};

/// Prints up to `limit` models. Each reaches the reader before any search that might take long.
pub(super) fn print(mut models: Models, limit: Option<u64>, interrupt: &Interrupt) -> Count {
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
    Count {
        models: count.into(),
        is_complete: models.is_complete(),
    }
}
