//! The one rule for what an output may replace: an empty file, or an earlier output of its own kind.
//!
//! A file's kind is told from its content alone. Whatever is in doubt is kept.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use super::{decompressed, read_up_to};

/// How much of a file is looked at first.
const HEAD_BYTES: u64 = 1 << 16;

/// What an output holds.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Content {
    /// DRAT, DSR or LRAT, as text or in binary.
    Proof,
    /// MiniSat's result file.
    Answer,
    /// A format that opens with this text.
    Opening(&'static str),
    /// Nothing tells an earlier output from a formula that somebody wants to keep, so none is replaced.
    Formula,
}

impl Content {
    /// Whether writing to `path` would lose nothing, or only an earlier output of this kind.
    pub(crate) fn may_replace(self, path: &Path) -> bool {
        !path.is_file() || self.is_in(path).unwrap_or(false)
    }

    fn is_in(self, path: &Path) -> io::Result<bool> {
        let mut rest = decompressed(File::open(path)?)?;
        let head = read_up_to(&mut rest, HEAD_BYTES)?;
        Ok(match self {
            _ if head.is_empty() => true,
            Self::Proof if is_numeric(&head) => is_text_proof(head.chain(rest))?,
            Self::Proof => is_binary_proof(&head),
            Self::Answer => [&b"SAT\n"[..], b"UNSAT\n", b"INDET\n"]
                .iter()
                .any(|status| head.strip_prefix(*status).is_some_and(is_numeric)),
            Self::Opening(text) => head.starts_with(text.as_bytes()),
            Self::Formula => false,
        })
    }
}

fn is_numeric(text: &[u8]) -> bool {
    text.iter().all(|byte| b"0123456789 -d\n".contains(byte))
}

/// A deletion, or the empty clause at the end, tells a proof from a model and from a formula without a header.
fn is_text_proof(text: impl Read) -> io::Result<bool> {
    let mut is_refuted = false;
    for line in BufReader::new(text).lines() {
        is_refuted = match Vec::from_iter(line?.split(' '))[..] {
            ["d", .., "0"] | [_, "d", .., "0"] => return Ok(true),
            // In DRAT and in LRAT.
            ["0"] | [_, "0", .., "0"] => true,
            [.., "0"] => false,
            _ => return Ok(false),
        };
    }
    Ok(is_refuted)
}

/// A zero byte ends each list. Each opens with `a` or `d`, but for the hints that follow an addition in LRAT.
fn is_binary_proof(head: &[u8]) -> bool {
    let is_step = |list: &[u8]| matches!(list[0], b'a' | b'd');
    let lists = Vec::from_iter(head.split_inclusive(|&byte| byte == 0));
    let is_text = head.iter().all(|&byte| byte >= b'\t');
    let follows = |pair: &[&[u8]]| is_step(pair[1]) || pair[0][0] == b'a';
    is_step(head) && !is_text && lists.windows(2).all(follows)
}
