//! One member of an archive, behind the decoder of whichever crate reads its format.

use std::io::{self, BufReader, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;

/// The largest window that `zstd --long` writes, as a power of two.
pub(super) const ZSTD_WINDOW_LOG: u32 = 31;

/// The packed bytes. `Take` counts them, down from its highest limit.
pub(super) type Source<'a> = BufReader<io::Take<Box<dyn Read + 'a>>>;

pub(super) fn source<'a>(packed: impl Read + 'a, limit: u64) -> Source<'a> {
    let packed: Box<dyn Read + 'a> = Box::new(packed);
    BufReader::with_capacity(1 << 15, packed.take(limit))
}

/// Reading it gives the content, and ends with the member.
pub(super) trait Member<'a>: Read {
    fn source(&self) -> &Source<'a>;

    /// What follows a member that has been read to its end.
    fn into_source(self: Box<Self>) -> Source<'a>;
}

/// Makes a [`Member`] of a decoder, by the names of its methods that lend and return its source.
macro_rules! member {
    ($decoder:ty, $lend:ident, $give_back:ident) => {
        impl<'a> Member<'a> for $decoder {
            fn source(&self) -> &Source<'a> {
                self.$lend()
            }

            fn into_source(self: Box<Self>) -> Source<'a> {
                self.$give_back()
            }
        }
    };
}
pub(super) use member;

member!(GzDecoder<Source<'a>>, get_ref, into_inner);
member!(BzDecoder<Source<'a>>, get_ref, into_inner);
