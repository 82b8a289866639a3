//! Bytes in and out, for every format: compression, text encodings, tokens, and files that are safe to write.
//!
//! A reader takes its bytes through [`text`] and cuts them up with a [`Scanner`], so that all formats accept the same
//! archives, encodings, blanks and line ends.

mod adapter;
mod compression;
mod content;
mod scanner;
mod wording;

#[cfg(feature = "cli")]
mod files;

use std::io::{self, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;

pub(crate) use adapter::WriteWith;
pub(crate) use compression::{Compression, decompressed};
pub(crate) use content::Content;
#[cfg(feature = "cli")]
pub(crate) use files::*;
pub(crate) use scanner::{LONGEST_TOKEN, Scanner};
pub(crate) use wording::{counted, printable};

/// The text of `source`, decompressed and without a byte-order mark. UTF-16, known by its mark, becomes UTF-8. Every
/// other encoding in use extends ASCII, and is left as it is.
#[cfg(not(all(feature = "web", target_family = "wasm")))]
pub(crate) fn text<'a>(source: impl Read + 'a) -> io::Result<impl Read + 'a> {
    Ok(DecodeReaderBytesBuilder::new()
        .utf8_passthru(true)
        .strip_bom(true)
        .build(decompressed(source)?))
}

// The page leaves encodings to the browser, since the decoder's tables would be a tenth of its download.
#[cfg(all(feature = "web", target_family = "wasm"))]
pub(crate) use decompressed as text;
