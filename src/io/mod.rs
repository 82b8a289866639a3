//! Bytes in and out, for every format: compression, text encodings, tokens, and files that are safe to write.
//!
//! A reader takes its bytes through [`text`] and cuts them up with a [`Scanner`], so that all formats accept the same
//! archives, encodings, blanks and line ends.

mod compression;
mod content;
mod encoding;
mod scanner;

#[cfg(feature = "cli")]
mod files;

use std::io::{self, Cursor, Read};

pub(crate) use compression::decompressed;
pub(crate) use content::Content;
pub(crate) use encoding::text;
#[cfg(feature = "cli")]
pub(crate) use files::*;
pub(crate) use scanner::{LONGEST_TOKEN, Scanner};

/// Enough to tell every archive and encoding.
const SIGNATURE_BYTES: usize = 14;

/// The first bytes of `source`, and a reader of all its bytes.
pub(crate) fn peek(mut source: impl Read) -> io::Result<(Vec<u8>, impl Read)> {
    let mut head = Vec::with_capacity(SIGNATURE_BYTES);
    source
        .by_ref()
        .take(SIGNATURE_BYTES as u64)
        .read_to_end(&mut head)?;
    // A terminal reports its end only once, so a source that has ended is not asked again.
    let rest = source.take(if head.len() < SIGNATURE_BYTES {
        0
    } else {
        u64::MAX
    });
    Ok((head.clone(), Cursor::new(head).chain(rest)))
}
