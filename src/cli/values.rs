//! Parsers for the option values that several commands take.

use std::ops::Range;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};

use crate::cnf::Lit;
use crate::dimacs::Input;
use crate::race::EngineKind;
use crate::solver::Projection;

/// More threads than this are a slip of the keyboard.
const MOST_THREADS: u64 = 4096;

/// An engine by its name, or `None` for `auto`.
pub(super) fn engine_or_auto() -> impl TypedValueParser<Value = Option<EngineKind>> {
    let names = EngineKind::NAMEABLE.iter().map(|kind| kind.name());
    PossibleValuesParser::new(["auto"].into_iter().chain(names))
        .map(|name| EngineKind::named(&name))
}

pub(super) fn threads() -> RangedU64ValueParser<usize> {
    count(MOST_THREADS)
}

/// A number of seeds.
pub(super) fn runs() -> RangedU64ValueParser<usize> {
    count(1_000_000)
}

/// A number of megabytes, as bytes.
pub(super) fn megabytes() -> impl TypedValueParser<Value = usize> {
    count(u64::MAX).map(|megabytes| megabytes.saturating_mul(1 << 20))
}

/// A number from 1 to `most`.
pub(super) fn count(most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most)
}

/// Reads a number of seconds, which may have a fraction.
pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().unwrap_or(f64::NAN);
    Duration::try_from_secs_f64(seconds)
        .map_err(|_| "expected a number of seconds, such as 10 or 0.5")
}

pub(super) fn positive_seconds(text: &str) -> Result<Duration, &'static str> {
    match seconds(text)? {
        Duration::ZERO => Err("expected more than 0 seconds"),
        time => Ok(time),
    }
}

/// The most models to list; `None` for all.
pub(super) type Limit = Option<u64>;

pub(super) fn model_limit(text: &str) -> Result<Limit, &'static str> {
    match text.parse() {
        Ok(count @ 1..) => Ok(Some(count)),
        _ if text == "all" => Ok(None),
        _ => Err("expected `all`, or a number from 1"),
    }
}

/// The items of one argument. A bare `Vec` would tell clap to expect several arguments.
pub(super) type List<T> = Box<[T]>;

/// The words between commas or blanks, without the `0` that may close a list as in DIMACS.
fn words(text: &str) -> Vec<&str> {
    let mut words: Vec<&str> = text
        .split(|c: char| c == ',' || c.is_whitespace())
        .filter(|w| !w.is_empty())
        .collect();
    words.pop_if(|word| *word == "0");
    words
}

fn literal(word: &str) -> Option<Lit> {
    word.parse().ok().and_then(Lit::from_dimacs)
}

/// Literals such as `1,-4`.
pub(super) fn literals(text: &str) -> Result<List<Lit>, String> {
    let parse = |word: &str| {
        literal(word).ok_or_else(|| format!("`{}` is no literal", word.escape_default()))
    };
    words(text).into_iter().map(parse).collect()
}

/// The indices of variables such as `1-9,12`.
pub(super) fn variables(text: &str) -> Result<List<Range<usize>>, String> {
    let variable = |word| literal(word).filter(|lit| lit.is_positive()).map(Lit::var);
    let parse = |word| {
        let (first, last) = str::split_once(word, '-').unwrap_or((word, word));
        match (variable(first), variable(last)) {
            (Some(first), Some(last)) if first <= last => Ok(first.index()..last.index() + 1),
            _ => Err(format!(
                "`{}` is neither a variable nor a range such as 1-9",
                word.escape_default()
            )),
        }
    };
    words(text).into_iter().map(parse).collect()
}

/// Variables by number, or by a word.
#[derive(Clone)]
pub(super) enum Selection {
    Listed(List<Range<usize>>),
    /// Those of the input's projection.
    File,
    All,
}

pub(super) fn selection(text: &str) -> Result<Selection, String> {
    match text {
        "file" => Ok(Selection::File),
        "all" => Ok(Selection::All),
        _ => variables(text).map(Selection::Listed),
    }
}

/// The variables of `input` that `option` selects.
pub(super) fn selected(
    option: &str,
    selections: &[Selection],
    input: &Input,
) -> Result<Projection, String> {
    let variables = input.formula.written_variable_count();
    let mut ranges = Vec::new();
    for selection in selections {
        match selection {
            Selection::Listed(listed) => ranges.extend_from_slice(listed),
            Selection::All => ranges.push(0..variables),
            Selection::File => {
                let shown = input.counting.projection(variables)?;
                let shown = shown.ok_or(format!(
                    "{option} file needs a `c ind` or `c p show` line, and there is none"
                ))?;
                ranges.extend(shown.iter().map(|var| var.index()..var.index() + 1));
            }
        }
    }
    check_known(option, ranges.iter().map(|range| range.end), variables)?;
    Ok(ranges.into_iter().collect())
}

/// Refuses an option that names a variable beyond those of the formula. The `numbers` count from 1.
pub(super) fn check_known(
    option: &str,
    numbers: impl Iterator<Item = usize>,
    variables: usize,
) -> Result<(), String> {
    match numbers.max() {
        Some(number) if number > variables => Err(format!(
            "{option} names variable {number}, but the formula has only {variables}"
        )),
        _ => Ok(()),
    }
}
