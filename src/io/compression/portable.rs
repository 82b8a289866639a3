//! Decoders in Rust alone, for builds without the `compression` feature. They export no symbol that could displace
//! those of the program that links them in.

use std::io::{self, Cursor, ErrorKind, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use lzma_rust2::{LzmaReader, XzReader};
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::Compression;
use super::member::{Member, Source, ZSTD_WINDOW_LOG, member, source};

member!(XzReader<Source<'a>>, inner, into_inner);

pub(super) fn open<'a>(
    format: Compression,
    source: Source<'a>,
) -> io::Result<Box<dyn Member<'a> + 'a>> {
    Ok(match format {
        Compression::Gzip => Box::new(GzDecoder::new(source)),
        Compression::Bzip2 => Box::new(BzDecoder::new(source)),
        Compression::Xz => Box::new(XzReader::new(source, false)),
        Compression::Lzma => Box::new(LzmaReader::new_mem_limit(source, u32::MAX, None)?),
        Compression::Zstd => Box::new(ZstdFrame::new(source)?),
    })
}

impl<'a> Member<'a> for LzmaReader<Source<'a>> {
    fn source(&self) -> &Source<'a> {
        self.inner()
    }

    /// This decoder reads beyond its member.
    fn into_source(self: Box<Self>) -> Source<'a> {
        let (rest, unused) = self.into_parts();
        let limit = rest.get_ref().limit() + (unused.len() + rest.buffer().len()) as u64;
        source(Cursor::new(unused).chain(rest), limit)
    }
}

/// Adds what the crate leaves to its callers: skippable frames and the checksum.
struct ZstdFrame<'a> {
    source: Source<'a>,
    /// `None` for a skippable frame.
    decoder: Option<FrameDecoder>,
}

impl<'a> ZstdFrame<'a> {
    fn new(mut source: Source<'a>) -> io::Result<Self> {
        let mut decoder = FrameDecoder::new();
        decoder.set_max_window_size(1 << ZSTD_WINDOW_LOG);
        let decoder = match decoder.init(&mut source) {
            Ok(()) => Some(decoder),
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let length = u64::from(length);
                if io::copy(&mut (&mut source).take(length), &mut io::sink())? < length {
                    return Err(ErrorKind::UnexpectedEof.into());
                }
                None
            }
            Err(error) => return Err(io::Error::other(error)),
        };
        Ok(Self { source, decoder })
    }
}

impl Read for ZstdFrame<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(decoder) = &mut self.decoder else {
            return Ok(0);
        };
        while decoder.can_collect() == 0 && !decoder.is_finished() {
            decoder
                .decode_blocks(&mut self.source, BlockDecodingStrategy::UptoBlocks(1))
                .map_err(io::Error::other)?;
        }
        let given = decoder.read(buffer)?;
        let stated = decoder.get_checksum_from_data();
        if given == 0 && stated.is_some() && stated != decoder.get_calculated_checksum() {
            return Err(io::Error::other("the checksum does not match"));
        }
        Ok(given)
    }
}

impl<'a> Member<'a> for ZstdFrame<'a> {
    fn source(&self) -> &Source<'a> {
        &self.source
    }

    fn into_source(self: Box<Self>) -> Source<'a> {
        self.source
    }
}
