//! Quantities as people read them, in tables and on axes: three significant digits and a prefix.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unit {
    /// A number shown in full, such as a ratio.
    Plain,
    /// A whole number of things.
    Count,
    Seconds,
    /// A fraction of one, shown in percent.
    Share,
}

impl Unit {
    pub(crate) fn show(self, value: f64) -> String {
        let prefixes: &[(f64, &str)] = match self {
            Self::Plain => return trimmed(value, 6),
            Self::Share => &[(0.01, "%")],
            Self::Count => &[(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k"), (1.0, "")],
            Self::Seconds => &[(1.0, " s"), (1e-3, " ms"), (1e-6, " µs"), (1e-9, " ns")],
        };
        // What would round up to 1000 belongs to the next prefix.
        let fitting = prefixes.iter().find(|(size, _)| value >= size * 0.9995);
        let (size, suffix) = fitting.unwrap_or(&prefixes[prefixes.len() - 1]);
        let scaled = value / size;
        trimmed(
            scaled,
            usize::from(scaled < 100.0) + usize::from(scaled < 10.0),
        ) + suffix
    }
}

/// `value` to at most `decimals` decimals, without trailing zeros.
fn trimmed(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    text.parse().unwrap_or(value).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_have_three_digits_and_a_prefix() {
        assert_eq!(
            [0.0, 100.0, 1234.0, 999_700.0].map(|n| Unit::Count.show(n)),
            ["0", "100", "1.23k", "1M"]
        );
        assert_eq!(
            [1e-5, 0.01234, 3600.0].map(|s| Unit::Seconds.show(s)),
            ["10 µs", "12.3 ms", "3600 s"]
        );
        assert_eq!(
            [0.0, 0.125, 1.0].map(|share| Unit::Share.show(share)),
            ["0%", "12.5%", "100%"]
        );
        assert_eq!(Unit::Plain.show(0.1 + 0.2), "0.3");
    }
}
