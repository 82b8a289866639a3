//! A finished proof: stretches of the files that logs have spooled, read one after another.

use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use tempfile::SpooledTempFile;

use crate::io::Content;
use crate::proof::BLOCK_BYTES;

#[derive(Clone, Debug, Default)]
struct Stretch {
    file: usize,
    bytes: Range<u64>,
}

/// A complete refutation by clauses, over the variables of the input and new ones.
#[derive(Debug, Default)]
pub struct Proof {
    files: Vec<SpooledTempFile>,
    stretches: Vec<Stretch>,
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
            self.stretches.push(Stretch {
                file: self.files.len(),
                bytes: start..gap.start,
            });
            start = gap.end;
        }
        self.files.push(file);
    }

    /// The proof's bytes, from the start.
    pub(crate) fn bytes(&mut self) -> io::Result<impl BufRead> {
        let reader = Reader {
            files: &mut self.files,
            current: Stretch::default(),
            rest: self.stretches.iter(),
        };
        Ok(BufReader::with_capacity(BLOCK_BYTES, reader))
    }
}

struct Reader<'a> {
    files: &'a mut [SpooledTempFile],
    current: Stretch,
    rest: std::slice::Iter<'a, Stretch>,
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.current.bytes.is_empty() {
            let Some(next) = self.rest.next() else {
                return Ok(0);
            };
            self.files[next.file].seek(SeekFrom::Start(next.bytes.start))?;
            self.current = next.clone();
        }
        let Stretch { file, bytes } = &mut self.current;
        let file = &mut self.files[*file];
        let count = file.take(bytes.end - bytes.start).read(buffer)?;
        bytes.start += count as u64;
        Ok(count)
    }
}
