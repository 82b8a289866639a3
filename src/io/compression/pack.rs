//! Writing an archive, in the format that a file's name asks for.

use std::io::{self, Write};

use liblzma::stream::{LzmaOptions, Stream};
use liblzma::write::XzEncoder;

use crate::io::{Compression, Fill, WriteWith};

/// Proofs run to gigabytes, and the higher levels of each format take several times as long for a few percent.
const LEVEL: u32 = 2;

impl Compression {
    pub(crate) fn of_suffix(suffix: &str) -> Option<Self> {
        match &*suffix.to_ascii_lowercase() {
            "gz" => Some(Self::Gzip),
            "bz2" => Some(Self::Bzip2),
            "xz" => Some(Self::Xz),
            "lzma" => Some(Self::Lzma),
            "zst" | "zstd" => Some(Self::Zstd),
            _ => None,
        }
    }

    /// Writes an archive of what `fill` writes.
    pub(crate) fn pack(self, out: &mut dyn Write, fill: Fill) -> io::Result<()> {
        match self {
            Self::Gzip => {
                let mut encoder =
                    flate2::write::GzEncoder::new(out, flate2::Compression::new(LEVEL));
                fill(&mut encoder)?;
                encoder.try_finish()
            }
            Self::Bzip2 => {
                let mut encoder = bzip2::write::BzEncoder::new(out, bzip2::Compression::new(LEVEL));
                fill(&mut encoder)?;
                encoder.try_finish()
            }
            Self::Xz => {
                let mut encoder = XzEncoder::new(out, LEVEL);
                fill(&mut encoder)?;
                encoder.try_finish()
            }
            Self::Lzma => {
                let stream = Stream::new_lzma_encoder(&LzmaOptions::new_preset(LEVEL)?)?;
                let mut encoder = XzEncoder::new_stream(out, stream);
                // An lzma stream cannot be flushed before its end.
                fill(&mut WriteWith(|bytes: &[u8]| encoder.write(bytes)))?;
                encoder.try_finish()
            }
            Self::Zstd => {
                let mut encoder = zstd::Encoder::new(out, LEVEL as i32)?;
                encoder.include_checksum(true)?;
                fill(&mut encoder)?;
                encoder.do_finish()
            }
        }
    }
}
