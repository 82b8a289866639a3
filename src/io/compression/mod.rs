//! Archives: gzip, bzip2, xz, lzma and zstd. One that is read is recognised by its first bytes, never by its name.
//!
//! WebAssembly reads only the first two, whose decoders are Rust and not C.

#[cfg(all(feature = "compression", not(target_family = "wasm")))]
mod pack;
#[cfg(test)]
mod tests;
#[cfg(feature = "compression")]
mod unpack;

use std::io::{self, Cursor, Read};

use super::read_up_to;

/// Enough to tell every format.
const SIGNATURE_BYTES: usize = 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Lzma,
    Zstd,
}

impl Compression {
    fn of_content(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Some(Self::Bzip2),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => is_lzma_header(head).then_some(Self::Lzma),
        }
    }

    fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// The lzma format has no signature. It opens with the coder's settings, the size of the dictionary and that of the
/// content, and then a zero. No text and no binary proof has sound values in all four.
fn is_lzma_header(head: &[u8]) -> bool {
    const SETTINGS: u8 = 9 * 5 * 5;
    match *head {
        [0x5d, 0, 0, ..] => true,
        [..SETTINGS, 0, b, c, d, .., size_1, size_0, 0] if head.len() == SIGNATURE_BYTES => {
            let dictionary = u32::from_le_bytes([0, b, c, d]);
            let is_round =
                dictionary > 0 && matches!(dictionary >> dictionary.trailing_zeros(), 1 | 3);
            is_round && matches!([size_1, size_0], [0, 0] | [0xff, 0xff])
        }
        _ => false,
    }
}

/// The bytes of `source`, decompressed if they are an archive of one or more members.
pub(crate) fn decompressed<'a>(mut source: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let head = read_up_to(&mut source, SIGNATURE_BYTES as u64)?;
    // A terminal reports its end only once, so a source that has ended is not asked again.
    let rest = if head.len() < SIGNATURE_BYTES {
        0
    } else {
        u64::MAX
    };
    let format = Compression::of_content(&head);
    let source = Box::new(Cursor::new(head).chain(source.take(rest)));
    match format {
        None => Ok(source),
        #[cfg(feature = "compression")]
        Some(format) => Ok(Box::new(unpack::Archive::new(format, source)?)),
        #[cfg(not(feature = "compression"))]
        Some(format) => Err(io::Error::other(format!(
            "reading this {} archive needs racesat's `compression` feature",
            format.name()
        ))),
    }
}
