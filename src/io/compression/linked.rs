//! The decoders of the `compression` feature, which reads xz, lzma and zstd with their own C libraries.

use std::io;

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use liblzma::bufread::XzDecoder;
use liblzma::stream::Stream;

use super::Compression;
use super::member::{Member, Source, ZSTD_WINDOW_LOG, member};

member!(XzDecoder<Source<'a>>, get_ref, into_inner);
member!(zstd::Decoder<'static, Source<'a>>, get_ref, finish);

pub(super) fn open<'a>(
    format: Compression,
    source: Source<'a>,
) -> io::Result<Box<dyn Member<'a> + 'a>> {
    Ok(match format {
        Compression::Gzip => Box::new(GzDecoder::new(source)),
        Compression::Bzip2 => Box::new(BzDecoder::new(source)),
        Compression::Xz => Box::new(XzDecoder::new_stream(
            source,
            Stream::new_stream_decoder(u64::MAX, 0)?,
        )),
        Compression::Lzma => Box::new(XzDecoder::new_stream(
            source,
            Stream::new_lzma_decoder(u64::MAX)?,
        )),
        Compression::Zstd => {
            let mut decoder = zstd::Decoder::with_buffer(source)?.single_frame();
            decoder.window_log_max(ZSTD_WINDOW_LOG)?;
            Box::new(decoder)
        }
    })
}
