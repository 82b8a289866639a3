//! Looking at bytes on their way to a writer.

use std::io::{self, Write};

/// A writer that hands its bytes to a function. Flushing does nothing, and is left to the owner of what lies behind.
pub(crate) struct WriteWith<F>(pub(crate) F);

impl<F: FnMut(&[u8]) -> io::Result<usize>> Write for WriteWith<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
