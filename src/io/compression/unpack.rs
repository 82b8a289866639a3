//! Reading an archive member by member, so that none is lost and the zeros that tape tools pad with are skipped.

use std::io::{self, BufRead, ErrorKind, Read};

use super::Compression;
use super::member::{Member, Source, source};

/// An archive that has given more than [`HARMLESS_BYTES`], and this many times its own size, is taken for a bomb.
/// Only text that repeats itself exactly packs so well, which a list of different clauses does not.
const LARGEST_EXPANSION: u64 = 500;
const HARMLESS_BYTES: u64 = 256 << 20;

/// Starts to read the member at the head of a source.
pub(super) type Opener =
    for<'a> fn(Compression, Source<'a>) -> io::Result<Box<dyn Member<'a> + 'a>>;

pub(super) struct Archive<'a> {
    open: Opener,
    format: Compression,
    /// `None` after the last.
    member: Option<Box<dyn Member<'a> + 'a>>,
    unpacked: u64,
}

impl<'a> Archive<'a> {
    pub(super) fn new(
        open: Opener,
        format: Compression,
        packed: impl Read + 'a,
    ) -> io::Result<Self> {
        let first = open(format, source(packed, u64::MAX));
        Ok(Self {
            open,
            format,
            member: Some(first.map_err(|error| damaged(format.name(), error))?),
            unpacked: 0,
        })
    }

    fn next_member(&mut self) -> io::Result<()> {
        let Some(mut source) = self.member.take().map(Member::into_source) else {
            return Ok(());
        };
        let mut padding = 0;
        while padding <= HARMLESS_BYTES {
            let ahead = source.fill_buf()?;
            let zeros = ahead.iter().take_while(|&&byte| byte == 0).count();
            if ahead.is_empty() {
                return Ok(());
            } else if zeros == 0 {
                let next = (self.open)(self.format, source);
                self.member = Some(next.map_err(|error| damaged(self.format.name(), error))?);
                return Ok(());
            }
            source.consume(zeros);
            padding += zeros as u64;
        }
        Err(io::Error::other(format!(
            "the archive is padded beyond the limit of {} MB",
            HARMLESS_BYTES >> 20
        )))
    }
}

impl Read for Archive<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let name = self.format.name();
        while let Some(member) = self.member.as_mut().filter(|_| !buffer.is_empty()) {
            let given = member.read(buffer).map_err(|error| damaged(name, error))?;
            let packed = u64::MAX - member.source().get_ref().limit();
            self.unpacked += given as u64;
            if self.unpacked > HARMLESS_BYTES.max(packed.saturating_mul(LARGEST_EXPANSION)) {
                return Err(io::Error::other(format!(
                    "the {name} archive unpacks to over {} MB and {LARGEST_EXPANSION} times its size, which is the \
                     limit; if that is meant, unpack it first",
                    HARMLESS_BYTES >> 20
                )));
            } else if given > 0 {
                return Ok(given);
            }
            self.next_member()?;
        }
        Ok(0)
    }
}

/// A decoder's complaint in words that name the format. The system's own errors stay as they are.
fn damaged(format: &str, error: io::Error) -> io::Error {
    if error.raw_os_error().is_some() || error.kind() == ErrorKind::Interrupted {
        return error;
    }
    let message = format!("the {format} archive is damaged or cut off ({error})");
    io::Error::new(ErrorKind::InvalidData, message)
}
