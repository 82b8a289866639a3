//! Writing the steps of DRAT and LRAT proofs, in the encodings that [`super::read`] describes.

use std::io::{self, Write};

use super::read::Action;
use super::{BLOCK_BYTES, Encoding};

/// Collects steps into blocks. Nothing is certain to be written before [`StepWriter::finish`].
pub(crate) struct StepWriter<W> {
    out: W,
    encoding: Encoding,
    block: Vec<u8>,
}

impl<W: Write> StepWriter<W> {
    pub(crate) fn new(out: W, encoding: Encoding) -> Self {
        Self {
            out,
            encoding,
            block: Vec::new(),
        }
    }

    pub(super) fn drat_step(&mut self, action: Action, literals: &[i32]) -> io::Result<()> {
        self.mark(action);
        self.list(literals.iter().copied())?;
        self.end_step()
    }

    pub(super) fn lrat_addition(
        &mut self,
        id: u32,
        literals: &[i32],
        hints: impl IntoIterator<Item = i64>,
    ) -> io::Result<()> {
        self.mark(Action::Add);
        self.number(id.into())?;
        self.list(literals.iter().copied())?;
        self.list(hints)?;
        self.end_step()
    }

    /// Deletes the clauses numbered `ids`, if there are any, after the one numbered `latest` was added.
    pub(super) fn lrat_deletion(
        &mut self,
        latest: u32,
        ids: impl IntoIterator<Item = u32>,
    ) -> io::Result<()> {
        let mut ids = ids.into_iter().peekable();
        if ids.peek().is_none() {
            return Ok(());
        }
        if self.encoding == Encoding::Text {
            self.number(latest.into())?;
        }
        self.mark(Action::Delete);
        self.list(ids)?;
        self.end_step()
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.out.write_all(&self.block)?;
        self.out.flush()
    }

    fn mark(&mut self, action: Action) {
        match self.encoding {
            Encoding::Binary => self.block.push(action as u8),
            Encoding::Text if action == Action::Delete => self.block.extend(b"d "),
            Encoding::Text => {}
        }
    }

    fn list(&mut self, numbers: impl IntoIterator<Item = impl Into<i64>>) -> io::Result<()> {
        for number in numbers {
            self.number(number.into())?;
        }
        self.number(0)
    }

    fn number(&mut self, number: i64) -> io::Result<()> {
        if self.encoding == Encoding::Text {
            return write!(self.block, "{number} ");
        }
        push_binary(
            &mut self.block,
            number.unsigned_abs() << 1 | u64::from(number < 0),
        );
        Ok(())
    }

    fn end_step(&mut self) -> io::Result<()> {
        if self.encoding == Encoding::Text {
            self.block.pop();
            self.block.push(b'\n');
        }
        if self.block.len() >= BLOCK_BYTES {
            self.out.write_all(&self.block)?;
            self.block.clear();
        }
        Ok(())
    }
}

/// Appends `code` in groups of seven bits, lowest first, with the top bit set on all but the last.
#[inline]
pub(super) fn push_binary(bytes: &mut Vec<u8>, mut code: u64) {
    while code >= 0x80 {
        bytes.push(code as u8 | 0x80);
        code >>= 7;
    }
    bytes.push(code as u8);
}
