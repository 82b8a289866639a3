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

use std::io::{self, Read, Write};

use encoding_rs_io::DecodeReaderBytesBuilder;

pub(crate) use adapter::WriteWith;
pub(crate) use compression::{Compression, decompressed};
pub(crate) use content::Content;
#[cfg(feature = "cli")]
pub(crate) use files::*;
pub(crate) use scanner::{LONGEST_TOKEN, Scanner};
pub(crate) use wording::{counted, printable};

/// An error that is only ever shown.
pub(crate) type Failure = Box<dyn std::error::Error + Send + Sync>;

/// What writes the content of a file. It is boxed, so that the code around it is compiled once.
pub(crate) type Fill<'a> = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + 'a>;

/// The next `count` bytes of `source`, or fewer if it ends before.
pub(crate) fn read_up_to(source: impl Read, count: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(count).read_to_end(&mut bytes)?;
    Ok(bytes)
}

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
