//! Reading an archive member by member, so that none is lost and the zeros that tape tools pad with are skipped.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
#[cfg(not(target_family = "wasm"))]
use liblzma::{bufread::XzDecoder, stream::Stream};

use super::Compression;

/// An archive that has given more than [`HARMLESS_BYTES`], and this many times its own size, is taken for a bomb.
/// Only text that repeats itself exactly packs so well, which a list of different clauses does not.
const LARGEST_EXPANSION: u64 = 500;
const HARMLESS_BYTES: u64 = 256 << 20;

/// The largest window that `zstd --long` writes, as a power of two.
const ZSTD_WINDOW_LOG: u32 = 31;

/// The packed bytes. `Take` counts them, down from its highest limit.
type Source<'a> = BufReader<io::Take<Box<dyn Read + 'a>>>;

/// Reading it gives the content of one member.
trait Member<'a>: Read {
    fn source(&self) -> &Source<'a>;

    /// What follows a member that has been read to its end.
    fn into_source(self: Box<Self>) -> Source<'a>;
}

/// Makes a [`Member`] of each decoder, by the name of its method that gives the source back.
macro_rules! members {
    ($($decoder:ty: $give_back:ident),*) => {$(
        impl<'a> Member<'a> for $decoder {
            fn source(&self) -> &Source<'a> {
                self.get_ref()
            }

            fn into_source(self: Box<Self>) -> Source<'a> {
                self.$give_back()
            }
        }
    )*};
}

members! {
    GzDecoder<Source<'a>>: into_inner,
    BzDecoder<Source<'a>>: into_inner
}
#[cfg(not(target_family = "wasm"))]
members! {
    XzDecoder<Source<'a>>: into_inner,
    zstd::Decoder<'static, Source<'a>>: finish
}

/// Starts to read the member at the head of `source`.
fn open<'a>(format: Compression, source: Source<'a>) -> io::Result<Box<dyn Member<'a> + 'a>> {
    Ok(match format {
        Compression::Gzip => Box::new(GzDecoder::new(source)),
        Compression::Bzip2 => Box::new(BzDecoder::new(source)),
        #[cfg(not(target_family = "wasm"))]
        Compression::Xz => Box::new(XzDecoder::new_stream(
            source,
            Stream::new_stream_decoder(u64::MAX, 0)?,
        )),
        #[cfg(not(target_family = "wasm"))]
        Compression::Lzma => Box::new(XzDecoder::new_stream(
            source,
            Stream::new_lzma_decoder(u64::MAX)?,
        )),
        #[cfg(not(target_family = "wasm"))]
        Compression::Zstd => {
            let mut decoder = zstd::Decoder::with_buffer(source)?.single_frame();
            decoder.window_log_max(ZSTD_WINDOW_LOG)?;
            Box::new(decoder)
        }
        #[cfg(target_family = "wasm")]
        _ => {
            let name = format.name();
            return Err(io::Error::other(format!(
                "the page reads gzip and bzip2, but not {name}; unpack the file first"
            )));
        }
    })
}

pub(super) struct Archive<'a> {
    format: Compression,
    /// `None` after the last.
    member: Option<Box<dyn Member<'a> + 'a>>,
    unpacked: u64,
}

impl<'a> Archive<'a> {
    pub(super) fn new(format: Compression, packed: Box<dyn Read + 'a>) -> io::Result<Self> {
        let source = BufReader::with_capacity(1 << 15, packed.take(u64::MAX));
        Ok(Self {
            format,
            member: Some(open(format, source)?),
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
                self.member = Some(open(self.format, source)?);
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
        while let Some(member) = self.member.as_mut().filter(|_| !buffer.is_empty()) {
            let given = member
                .read(buffer)
                .map_err(|error| damaged(self.format, error))?;
            let packed = u64::MAX - member.source().get_ref().limit();
            self.unpacked += given as u64;
            if self.unpacked > HARMLESS_BYTES.max(packed.saturating_mul(LARGEST_EXPANSION)) {
                return Err(io::Error::other(format!(
                    "the {} archive unpacks to over {} MB and {LARGEST_EXPANSION} times its size, which is the \
                     limit; if that is meant, unpack it first",
                    self.format.name(),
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
fn damaged(format: Compression, error: io::Error) -> io::Error {
    if error.raw_os_error().is_some() || error.kind() == ErrorKind::Interrupted {
        return error;
    }
    let message = format!(
        "the {} archive is damaged or cut off ({error})",
        format.name()
    );
    io::Error::new(ErrorKind::InvalidData, message)
}
