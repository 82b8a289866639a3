//! Writing the steps of DRAT and LRAT proofs, in the encodings that [`super::read`] describes.

use std::io::{self, Write};

use super::read::Action;
use super::{BLOCK_BYTES, Encoding};
use crate::bits::push_varint;

/// Collects steps into blocks. Nothing is certain to be written before [`StepWriter::finish`].
pub(crate) struct StepWriter<'a> {
    out: &'a mut dyn Write,
    encoding: Encoding,
    block: Vec<u8>,
}

impl<'a> StepWriter<'a> {
    pub(crate) fn new(out: &'a mut dyn Write, encoding: Encoding) -> Self {
        Self {
            out,
            encoding,
            block: Vec::new(),
        }
    }

    /// Writes the mark of `action`, the numbers, and a closing 0.
    pub(super) fn step(
        &mut self,
        action: Action,
        numbers: &[impl Into<i64> + Copy],
    ) -> io::Result<()> {
        let numbers = numbers.iter().map(|&number| number.into());
        if self.encoding == Encoding::Binary {
            self.block.push(action as u8);
            for number in numbers.chain([0]) {
                push_varint(
                    &mut self.block,
                    number.unsigned_abs() << 1 | u64::from(number < 0),
                );
            }
        } else {
            if action == Action::Delete {
                self.block.extend(b"d ");
            }
            for number in numbers {
                write!(self.block, "{number} ")?;
            }
            self.block.extend(b"0\n");
        }
        if self.block.len() >= BLOCK_BYTES {
            self.out.write_all(&self.block)?;
            self.block.clear();
        }
        Ok(())
    }

    /// Deletes the clauses numbered `ids`, if there are any, after the one numbered `latest` was added.
    pub(super) fn lrat_deletion(&mut self, latest: u32, ids: &[u32]) -> io::Result<()> {
        if ids.is_empty() {
            return Ok(());
        } else if self.encoding == Encoding::Text {
            write!(self.block, "{latest} ")?;
        }
        self.step(Action::Delete, ids)
    }

    pub(crate) fn finish(self) -> io::Result<()> {
        self.out.write_all(&self.block)?;
        self.out.flush()
    }
}
