//! A finished proof: segments of the files that logs have spooled, read one after another.

use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use tempfile::SpooledTempFile;

use crate::io::Content;
use crate::proof::BLOCK_BYTES;

/// A file, by its index, and some of its bytes.
type Segment = (usize, Range<u64>);

/// A complete refutation by clauses, over the variables of the input and new ones.
#[derive(Debug, Default)]
pub struct Proof {
    files: Vec<SpooledTempFile>,
    segments: Vec<Segment>,
    /// Whether it may be DSR, and not just DRAT.
    pub(in crate::proof) has_witnesses: bool,
}

impl Proof {
    /// Whether a proof written to `path` would lose nothing, or only an earlier proof. The command line asks the same.
    pub fn may_replace(path: impl AsRef<Path>) -> bool {
        Content::Proof.may_replace(path.as_ref())
    }

    /// Appends the first `length` bytes of `file`, but for the ascending `gaps`.
    pub(super) fn append(&mut self, file: SpooledTempFile, length: u64, gaps: &[Range<u64>]) {
        let (mut start, last) = (0, length..length);
        for gap in gaps.iter().filter(|gap| gap.end <= length).chain([&last]) {
            self.segments.push((self.files.len(), start..gap.start));
            start = gap.end;
        }
        self.files.push(file);
    }

    /// The proof's bytes, from the start.
    pub(crate) fn bytes(&mut self) -> impl BufRead {
        let rest = self.segments.iter().rev().cloned().collect();
        BufReader::with_capacity(
            BLOCK_BYTES,
            Reader {
                files: &mut self.files,
                rest,
            },
        )
    }
}

struct Reader<'a> {
    files: &'a mut [SpooledTempFile],
    /// What is still to be read, the next at the end.
    rest: Vec<Segment>,
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.rest.pop_if(|(_, bytes)| bytes.is_empty()).is_some() {}
        let Some((file, bytes)) = self.rest.last_mut() else {
            return Ok(0);
        };
        let file = &mut self.files[*file];
        file.seek(SeekFrom::Start(bytes.start))?;
        let count = file.take(bytes.end - bytes.start).read(buffer)?;
        bytes.start += count as u64;
        Ok(count)
    }
}
