//! Ratios and other settings as exact decimals, so that `3:6:0.1` ends at 6 and every platform rounds alike.

use std::fmt;
use std::str::FromStr;

use crate::sorting::distinct;

const UNIT: u64 = 1_000_000;

/// Up to here a float holds every millionth exactly enough to round back to it.
const LARGEST: f64 = 1e9;

/// More points in one range than this are a slip in the step.
const MOST_POINTS: u64 = 10_000;

/// A number that is not negative, in millionths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Decimal(u64);

impl Decimal {
    /// The clauses at this ratio: the nearest whole number, halves rounded up.
    pub(crate) fn clauses(self, variables: usize) -> u64 {
        let clauses =
            (u128::from(self.0) * variables as u128 + u128::from(UNIT / 2)) / u128::from(UNIT);
        clauses.try_into().unwrap_or(u64::MAX)
    }

    pub(crate) fn to_f64(self) -> f64 {
        self.0 as f64 / UNIT as f64
    }
}

impl FromStr for Decimal {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = text.parse().unwrap_or(f64::NAN);
        let decimal = Self((number * UNIT as f64).round() as u64);
        if number <= LARGEST && decimal.to_f64() == number {
            return Ok(decimal);
        }
        Err(format!(
            "{text:?} is not a number from 0 to {LARGEST} with at most six decimals"
        ))
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_f64().fmt(out)
    }
}

/// Reads a comma list of numbers and ranges `FROM:TO:STEP`, and returns the distinct numbers in ascending order.
pub(crate) fn list(text: &str) -> Result<Box<[Decimal]>, String> {
    let mut numbers = Vec::new();
    for item in text.split(',') {
        let parts = item.split(':').map(|part| part.trim().parse());
        match parts.collect::<Result<Vec<_>, _>>()?[..] {
            [Decimal(single)] => numbers.push(single),
            [from, to, _] if from > to => {
                return Err(format!("the range {item} ends before it starts"));
            }
            [_, _, Decimal(0)] => return Err(format!("the range {item} has a step of zero")),
            [Decimal(from), Decimal(to), Decimal(step)] => {
                let steps = (to - from) / step;
                if steps >= MOST_POINTS {
                    return Err(format!(
                        "the range {item} has more than {MOST_POINTS} points"
                    ));
                }
                numbers.extend((0..=steps).map(|taken| from + taken * step));
            }
            _ => return Err(format!("the range {item} is not of the form FROM:TO:STEP")),
        }
    }
    Ok(distinct(numbers).into_iter().map(Decimal).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(text: &str) -> Result<String, String> {
        Ok(list(text)?
            .iter()
            .map(Decimal::to_string)
            .collect::<Vec<_>>()
            .join(" "))
    }

    #[test]
    fn ranges_are_exact_and_include_their_end() {
        assert_eq!(shown("4:4.3:0.1").unwrap(), "4 4.1 4.2 4.3");
        assert_eq!(
            shown("999999999.999999,1e3,0.000001").unwrap(),
            "0.000001 1000 999999999.999999"
        );
        assert_eq!(shown("5,.5,0:1:0.4,5.0").unwrap(), "0 0.4 0.5 0.8 5");
    }

    #[test]
    fn bad_ranges_name_their_fault() {
        for (text, fault) in [
            ("6:3:1", "ends before"),
            ("1:2:0", "step of zero"),
            ("1:2", "FROM:TO:STEP"),
            ("0:8:0.000001", "more than 10000"),
            ("-1", "not a number"),
            ("nan", "not a number"),
            ("", "not a number"),
            ("1.1234567", "decimals"),
            ("99999999999999999999", "from 0 to"),
        ] {
            assert!(shown(text).unwrap_err().contains(fault), "{text}");
        }
    }

    #[test]
    fn clause_counts_round_half_up() {
        let clauses = |text: &str, variables| text.parse::<Decimal>().unwrap().clauses(variables);
        assert_eq!(
            [
                clauses("4.25", 50),
                clauses("4.26", 250),
                clauses("4.35", 100)
            ],
            [213, 1065, 435]
        );
    }
}
