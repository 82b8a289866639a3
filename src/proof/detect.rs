//! Telling a certificate's format from how it starts. A wrong guess can only make a check fail, never pass.

use std::io;

use super::read::{Bytes, Source, StepReader, Words};
use super::{CheckError, Flaw, Format, LONGEST_LIST};

/// How many zero-terminated lists of a binary proof are looked at, from its first addition on.
const SAMPLED_LISTS: usize = 256;
/// The most bytes that are looked at for them. An LRAT proof may open by deleting most of a huge formula.
const SAMPLED_BYTES: usize = 1 << 28;

pub(super) const UNKNOWN_TEXT: CheckError = CheckError::Foreign("text in an unknown format");
pub(super) const UNKNOWN_DATA: CheckError = CheckError::Foreign("binary data in an unknown format");
const FRAT: CheckError = CheckError::Foreign("a FRAT proof");

/// The format of a certificate for a formula with this many clauses, unless it is text. Consumes nothing.
pub(super) fn binary(input: &mut Bytes<'_>, clauses: usize) -> io::Result<Option<Format>> {
    loop {
        let is_whole = !input.extend()? || input.ahead().len() >= SAMPLED_BYTES;
        let start = input.ahead();
        let is_plain = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        let is_binary = match start {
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
pub(super) fn text(words: &mut Words<'_>, clauses: usize) -> Result<Option<Format>, CheckError> {
    let word = words.peek()?.to_ascii_lowercase();
    match &word[..] {
        [] | [b'd'] | [b'd', b'-' | b'0'..=b'9', ..] => Ok(Some(Format::Drat)),
        // The header of PicoSAT's RUP traces.
        [b'%', b'r', b'u', b'p', ..] => {
            words.scanner.skip_line()?;
            Ok(Some(Format::Drat))
        }
        [b'o' | b'a'] => Err(FRAT),
        b"pseudo-boolean" => Err(CheckError::Foreign("a VeriPB proof")),
        b"p" => Err(CheckError::Foreign(
            "a formula, or another file with a `p` header",
        )),
        _ if word.iter().any(u8::is_ascii_control) && word[0] != ESCAPE => Err(match word[0] {
            b'o' => FRAT,
            _ => UNKNOWN_DATA,
        }),
        [b'-' | b'+' | b'0'..=b'9', ..] => numbers(words, clauses),
        _ => Ok(Some(Format::Model)),
    }
}

/// Opens the colour codes with which some solvers start their output.
const ESCAPE: u8 = 0x1b;

/// Tells the formats that open with a number by what follows their first list.
fn numbers(words: &mut Words<'_>, clauses: usize) -> Result<Option<Format>, CheckError> {
    while words.unread.back() != Some(&0) {
        match words.scan_number()? {
            Ok(_) if words.unread.len() > LONGEST_LIST => {
                return Err(CheckError::TooLong(LONGEST_LIST));
            }
            Ok(number) => words.unread.push_back(number),
            Err(Flaw::Truncated) => return Ok(None),
            Err(Flaw::Byte(b'd' | b'D')) if words.unread.len() == 1 => {
                return Ok(Some(Format::Lrat));
            }
            Err(Flaw::Byte(_)) => return Err(UNKNOWN_TEXT),
            Err(_) => return Ok(Some(Format::Drat)),
        }
    }
    let is_new = usize::try_from(words.unread[0]).is_ok_and(|id| id > clauses);
    Ok(match words.peek()?.is_empty() {
        true => None,
        false if is_new && !words.scanner.starts_line() => Some(Format::Lrat),
        false => Some(Format::Drat),
    })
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
    let numbers = |list: &[u8]| {
        let mut numbers = Vec::new();
        StepReader::new(Source::Binary(Bytes::new(list)))
            .drat_step(&mut numbers)
            .map_or(Vec::new(), |_| numbers)
    };
    let is_new = |id: i32| usize::try_from(id).is_ok_and(|id| id > clauses);
    let opens_like_lrat = lists
        .first()
        .is_some_and(|list| numbers(list).first().is_some_and(|&id| is_new(id)));
    let marks: &[u8] = if start[0] <= 2 { &[1, 2] } else { b"ad" };
    let has_hints = lists.iter().any(|list| !marks.contains(&list[0]));
    // Hints that open with clause 50 look like a deletion, but a DRAT proof does not end in a unit and a deletion.
    let ends_like_lrat = lists.len() < SAMPLED_LISTS
        && matches!(lists[..], [.., empty, [b'd', ..]] if empty[0] == b'a' && matches!(numbers(empty)[..], [id] if is_new(id)));
    let is_lrat = opens_like_lrat && (has_hints || ends_like_lrat);
    Some(if is_lrat { Format::Lrat } else { Format::Drat })
}
