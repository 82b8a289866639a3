//! Parsers for the option values that several commands take.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};

use super::solve::{MOST_THREADS, parse_seconds};
use crate::race::EngineKind;

pub(super) fn engine() -> impl TypedValueParser<Value = EngineKind> {
    let named = |name: String| EngineKind::ALL.iter().copied().find(|kind| kind.name() == name).ok_or("no such engine");
    PossibleValuesParser::new(EngineKind::ALL.iter().map(|kind| kind.name())).try_map(named)
}

pub(super) fn threads() -> RangedU64ValueParser<usize> {
    count(MOST_THREADS)
}

/// A number from 1 to `most`.
pub(super) fn count(most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most)
}

pub(super) fn positive_seconds(text: &str) -> Result<Duration, &'static str> {
    Some(parse_seconds(text)?).filter(|seconds| !seconds.is_zero()).ok_or("expected more than 0 seconds")
}
