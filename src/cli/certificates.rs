//! What `solve`, `check` and `merge` share in writing proofs and cores.

use std::io::{self, Write};

use clap::Args;
use clap::builder::BoolishValueParser;

use crate::cnf::Formula;
use crate::dimacs::ClauseWriter;
use crate::engine::Interrupt;
use crate::io::OutputFile;
use crate::proof::Encoding;

#[derive(Args, Clone, Debug)]
pub(super) struct EncodingOptions {
    /// Whether the proof is written in binary [default: true, unless it goes to `-`]
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(value_parser = BoolishValueParser::new(), hide_possible_values = true, overrides_with = "no_binary")]
    binary: Option<bool>,

    /// Write the proof as text
    #[arg(long)]
    no_binary: bool,
}

impl EncodingOptions {
    pub(super) fn encoding(&self, file: Option<&OutputFile>) -> Encoding {
        let is_among_text = file.is_some_and(OutputFile::is_dash);
        if self.no_binary || !self.binary.unwrap_or(!is_among_text) {
            Encoding::Text
        } else {
            Encoding::Binary
        }
    }
}

/// Writes the clauses with these indices, as they were given, as a formula of their own.
pub(super) fn write_core(out: impl Write, formula: &Formula, core: &[usize]) -> io::Result<()> {
    let mut writer = ClauseWriter::new(out);
    writer.header(formula.variable_count(), core.len())?;
    writer.lines("", core.iter().map(|&index| formula.clause(index)))?;
    writer.finish()
}

/// A writer that fails once the run is interrupted, so that no half of a file stays behind.
pub(super) struct Interruptible<'a, W> {
    pub(super) out: W,
    pub(super) interrupt: &'a Interrupt,
}

impl<W: Write> Write for Interruptible<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.interrupt.is_raised() {
            Err(io::Error::other("interrupted"))
        } else {
            self.out.write(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
