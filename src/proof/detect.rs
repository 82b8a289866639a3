//! Telling a certificate's format from how it starts. A wrong guess can only make a check fail, never pass.
//!
//! DRAT is taken for DSR. The two differ only on a lemma that repeats its first literal.

use std::io::{self, Read};

use super::read::binary_number;
use super::tokens::Tokens;
use super::{BLOCK_BYTES, CheckError, Flaw, Format, LONGEST_LIST};

/// How many zero-terminated lists of a binary proof are looked at, from its first addition on.
const SAMPLED_LISTS: usize = 256;
/// The most bytes that are looked at for them. An LRAT proof may open by deleting most of a huge formula.
const SAMPLED_BYTES: usize = 1 << 28;

pub(super) const UNKNOWN_TEXT: CheckError = CheckError::Foreign("text in an unknown format");
pub(super) const UNKNOWN_DATA: CheckError = CheckError::Foreign("binary data in an unknown format");
const FRAT: CheckError = CheckError::Foreign("a FRAT proof");

/// The format of a certificate for a formula with this many clauses, unless it is text. Leaves what it reads in `start`.
pub(super) fn binary(
    input: &mut dyn Read,
    start: &mut Vec<u8>,
    clauses: usize,
) -> io::Result<Option<Format>> {
    loop {
        // The amount doubles, so that the repeated scans stay linear.
        let wanted = start.len().max(BLOCK_BYTES);
        let is_whole =
            input.take(wanted as u64).read_to_end(start)? < wanted || start.len() >= SAMPLED_BYTES;
        let is_plain = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        let is_binary = match start[..] {
            [b'd', blank, ..] if blank.is_ascii_whitespace() => start.contains(&0),
            [b'd', 0xc2, 0xa0, b'-' | b'0'..=b'9', ..] => start.contains(&0),
            [b'a' | b'd' | 1 | 2, ..] => !start.iter().all(is_plain),
            _ => false,
        };
        if !is_binary {
            return Ok(None);
        } else if let Some(format) = binary_format(start, clauses, is_whole) {
            return Ok(Some(format));
        }
    }
}

/// The format of a text, by its first word that is no comment. Consumes only headers.
/// `None` is one list of numbers and nothing else: a model, or a proof of one lemma.
pub(super) fn text(tokens: &mut Tokens<'_>, clauses: usize) -> Result<Option<Format>, CheckError> {
    let word = tokens.peek()?.to_ascii_lowercase();
    Ok(Some(match &word[..] {
        [] | [b'd'] | [b'd', b'-' | b'0'..=b'9', ..] => Format::Dsr,
        // The header of PicoSAT's RUP traces.
        [b'%', b'r', b'u', b'p', ..] => {
            tokens.scanner.skip_line()?;
            Format::Dsr
        }
        [b'o' | b'a'] => return Err(FRAT),
        b"pseudo-boolean" => return Err(CheckError::Foreign("a VeriPB proof")),
        b"p" => {
            return Err(CheckError::Foreign(
                "a formula, or another file with a `p` header",
            ));
        }
        _ if word.iter().any(u8::is_ascii_control) && word[0] != ESCAPE => {
            return Err(if word[0] == b'o' { FRAT } else { UNKNOWN_DATA });
        }
        [b'-' | b'+' | b'0'..=b'9', ..] => return numbers(tokens, clauses),
        _ => Format::Model,
    }))
}

/// Opens the colour codes with which some solvers start their output.
const ESCAPE: u8 = 0x1b;

/// Tells the formats that open with a number by what follows their first list.
fn numbers(tokens: &mut Tokens<'_>, clauses: usize) -> Result<Option<Format>, CheckError> {
    while tokens.unread.back() != Some(&0) {
        match tokens.scan_number()? {
            Ok(_) if tokens.unread.len() > LONGEST_LIST => {
                return Err(CheckError::TooLong(LONGEST_LIST));
            }
            Ok(number) => tokens.unread.push_back(number),
            Err(Flaw::Truncated) => return Ok(None),
            Err(Flaw::Byte(b'd' | b'D')) if tokens.unread.len() == 1 => {
                return Ok(Some(Format::Lrat));
            }
            Err(Flaw::Byte(_)) => return Err(UNKNOWN_TEXT),
            Err(_) => return Ok(Some(Format::Dsr)),
        }
    }
    let is_new = usize::try_from(tokens.unread[0]).is_ok_and(|id| id > clauses);
    let has_more = !tokens.peek()?.is_empty();
    let is_lrat = is_new && !tokens.scanner.starts_line();
    Ok(has_more.then_some(if is_lrat { Format::Lrat } else { Format::Dsr }))
}

/// In DRAT every list opens with `a` or `d`. In LRAT an addition opens with a new clause number, and has a second
/// list, its hints, that opens with anything.
fn binary_format(start: &[u8], clauses: usize, is_whole: bool) -> Option<Format> {
    let lists = start
        .split_inclusive(|&byte| byte == 0)
        .skip_while(|list| list[0] == b'd');
    let lists: Vec<&[u8]> = lists.take(SAMPLED_LISTS).collect();
    if lists.len() < SAMPLED_LISTS && !is_whole {
        return None;
    }
    let is_new = |list: &[u8]| {
        let first = binary_number(list[1..].iter().copied().map(Ok));
        matches!(first, Ok(Ok(id)) if usize::try_from(id).is_ok_and(|id| id > clauses))
    };
    let marks: &[u8] = if start[0] <= 2 { &[1, 2] } else { b"ad" };
    let has_hints = lists.iter().any(|list| !marks.contains(&list[0]));
    // Hints that open with clause 50 look like a deletion, but a DRAT proof does not end in a unit and a deletion.
    let ends_like_lrat = lists.len() < SAMPLED_LISTS
        && matches!(lists[..], [.., unit @ [b'a', groups @ .., _, 0], [b'd', ..]]
            if is_new(unit) && groups.iter().all(|&group| group >= 0x80));
    let is_lrat = (has_hints || ends_like_lrat) && is_new(lists[0]);
    Some(if is_lrat { Format::Lrat } else { Format::Dsr })
}
