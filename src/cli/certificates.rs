//! What `solve`, `check` and `merge` share in writing proofs.

use std::io::{self, Write};

use clap::Args;
use clap::builder::BoolishValueParser;

use crate::engine::Interrupt;
use crate::io::{OutputFile, WriteWith};
use crate::proof::Encoding;

#[derive(Args)]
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
    pub(super) fn encoding(&self, file: &OutputFile) -> Encoding {
        if self.no_binary || !self.binary.unwrap_or(!file.is_dash()) {
            Encoding::Text
        } else {
            Encoding::Binary
        }
    }
}

/// A writer that fails once the run is interrupted, so that no half of a file stays behind.
pub(super) fn interruptible(mut out: impl Write, interrupt: &Interrupt) -> impl Write {
    WriteWith(move |bytes: &[u8]| {
        if interrupt.is_raised() {
            Err(io::Error::other("interrupted"))
        } else {
            out.write(bytes)
        }
    })
}
