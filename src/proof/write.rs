//! Writing the steps of DRAT and LRAT proofs, in the encodings that [`super::read`] describes.

use std::io::{self, Write};

use super::read::Action;
use super::{BLOCK_BYTES, Encoding};

/// Collects steps into blocks. Nothing is certain to be written before [`StepWriter::finish`].
pub(super) struct StepWriter<W> {
    out: W,
    encoding: Encoding,
    block: Vec<u8>,
}

impl<W: Write> StepWriter<W> {
    pub(super) fn new(out: W, encoding: Encoding) -> Self {
        Self {
            out,
            encoding,
            block: Vec::new(),
        }
    }

    pub(super) fn drat_step(&mut self, action: Action, literals: &[i32]) -> io::Result<()> {
        self.action(action);
        self.list(literals.iter().copied());
        self.end_step()
    }

    pub(super) fn lrat_addition(
        &mut self,
        id: u32,
        literals: &[i32],
        hints: impl IntoIterator<Item = i64>,
    ) -> io::Result<()> {
        self.action(Action::Add);
        self.number(id.into());
        self.list(literals.iter().copied());
        self.list(hints);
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
            self.number(latest.into());
        }
        self.action(Action::Delete);
        self.list(ids);
        self.end_step()
    }

    pub(super) fn finish(mut self) -> io::Result<()> {
        self.out.write_all(&self.block)?;
        self.out.flush()
    }

    fn action(&mut self, action: Action) {
        self.block.extend_from_slice(match (self.encoding, action) {
            (Encoding::Binary, Action::Add) => b"a",
            (Encoding::Binary, Action::Delete) => b"d",
            (Encoding::Text, Action::Add) => b"",
            (Encoding::Text, Action::Delete) => b"d ",
        });
    }

    fn list(&mut self, numbers: impl IntoIterator<Item = impl Into<i64>>) {
        numbers
            .into_iter()
            .for_each(|number| self.number(number.into()));
        self.number(0);
    }

    #[inline]
    fn number(&mut self, number: i64) {
        let mut rest = number.unsigned_abs();
        if self.encoding == Encoding::Binary {
            return push_binary(&mut self.block, rest << 1 | u64::from(number < 0));
        }
        self.block.extend((number < 0).then_some(b'-'));
        let start = self.block.len();
        while rest >= 10 {
            self.block.push(b'0' + (rest % 10) as u8);
            rest /= 10;
        }
        self.block.push(b'0' + rest as u8);
        self.block[start..].reverse();
        self.block.push(b' ');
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
