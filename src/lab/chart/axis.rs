//! Axes: a range that holds the data, and round ticks along it.

use crate::lab::unit::Unit;

/// About how many labels fit along an axis.
const LABELS: f64 = 8.0;
/// A logarithmic axis has no zero, so zero is drawn this many decades below the rest.
const ZERO_GAP: f64 = 0.5;
/// Two values within this factor count as one, which absorbs rounding errors.
const SLACK: f64 = 0.999;
/// No measurement is beyond this or its reciprocal, and an axis leaves out a value that is.
const LARGEST: f64 = 1e30;

#[derive(Clone)]
pub(crate) struct Axis {
    pub(crate) label: String,
    unit: Unit,
    logarithmic: bool,
    included: Vec<f64>,
}

impl Axis {
    pub(crate) fn linear(label: &str, unit: Unit) -> Self {
        Self {
            label: label.to_owned(),
            unit,
            logarithmic: false,
            included: Vec::new(),
        }
    }

    pub(crate) fn log(label: &str, unit: Unit) -> Self {
        Self {
            logarithmic: true,
            ..Self::linear(label, unit)
        }
    }

    /// From 0% to 100%.
    pub(crate) fn share(label: &str) -> Self {
        Self::linear(label, Unit::Share).including([0.0, 1.0])
    }

    /// Makes room for these values, whatever the data.
    pub(crate) fn including(self, values: [f64; 2]) -> Self {
        Self {
            included: values.into(),
            ..self
        }
    }

    pub(super) fn fit(&self, data: impl Iterator<Item = f64>) -> Scale {
        let mut values = Vec::from_iter(data.chain(self.included.clone()));
        let has_zero = values.contains(&0.0);
        values
            .retain(|&value| value.abs() < LARGEST && (!self.logarithmic || value * LARGEST > 1.0));
        let least = values.iter().copied().reduce(f64::min).unwrap_or(1.0);
        let most = values.into_iter().fold(least, f64::max);
        if self.logarithmic {
            self.fit_log(least, most, has_zero)
        } else if least < most {
            self.fit_linear(least, most)
        } else {
            self.fit_linear((least - 1.0).max(0.0), most + 1.0)
        }
    }

    fn fit_linear(&self, start: f64, end: f64) -> Scale {
        let least_step = if self.unit == Unit::Count { 1.0 } else { 0.0 };
        let step = round_up(((end - start) / LABELS).max(least_step));
        let indices = (start / step - 1e-6).ceil() as i64..=(end / step + 1e-6).floor() as i64;
        Scale {
            logarithmic: false,
            start,
            end,
            ticks: indices
                .map(|index| self.tick(index as f64 * step, true))
                .collect(),
        }
    }

    fn fit_log(&self, least: f64, most: f64, has_zero: bool) -> Scale {
        let least = if has_zero { least.min(1.0) } else { least };
        // Each end is the nearest round number that holds the data. The reciprocal of a round number is round.
        let bottom = round_up(least.recip()).recip();
        let top = round_up(most.max(2.0 * bottom));
        let (start, end) = (bottom.log10(), top.log10());
        let stride = ((end - start) / LABELS).ceil() as i32;
        let mut ticks = Vec::from_iter(has_zero.then(|| self.tick(0.0, true)));
        for decade in start.floor() as i32..=end.ceil() as i32 {
            for multiple in 1..if stride == 1 { 10 } else { 2 } {
                let value = f64::from(multiple) * 10f64.powi(decade);
                let labelled = match multiple {
                    1 => decade % stride == 0,
                    2 | 5 => end - start < 2.5,
                    _ => false,
                };
                if (SLACK * bottom..top / SLACK).contains(&value) {
                    ticks.push(self.tick(value, labelled));
                }
            }
        }
        Scale {
            logarithmic: true,
            start: if has_zero { start - ZERO_GAP } else { start },
            end,
            ticks,
        }
    }

    fn tick(&self, value: f64, labelled: bool) -> Tick {
        (value, labelled.then(|| self.unit.show(value)))
    }
}

/// The least round number from `value` on: 1, 2 or 5 times a power of ten.
fn round_up(value: f64) -> f64 {
    let power = 10f64.powf(value.log10().floor());
    let mut factors = [1.0, 2.0, 5.0].into_iter();
    factors
        .find(|factor| factor * power >= SLACK * value)
        .unwrap_or(10.0)
        * power
}

/// A value, and its label if it has one.
type Tick = (f64, Option<String>);

/// An axis fitted to its data.
pub(super) struct Scale {
    logarithmic: bool,
    /// The ends, as exponents if the scale is logarithmic.
    start: f64,
    end: f64,
    pub(super) ticks: Vec<Tick>,
}

impl Scale {
    /// Where `value` lies, from 0 at the start to 1 at the end.
    pub(super) fn fraction(&self, value: f64) -> f64 {
        let value = if self.logarithmic {
            value.log10()
        } else {
            value
        };
        ((value - self.start) / (self.end - self.start)).clamp(0.0, 1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, data: &[f64]) -> String {
        axis.fit(data.iter().copied())
            .ticks
            .into_iter()
            .filter_map(|(_, label)| label)
            .collect::<Vec<_>>()
            .join(" ")
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(
            labels(Axis::linear("", Unit::Plain), &[3.0, 6.0]),
            "3 3.5 4 4.5 5 5.5 6"
        );
        assert_eq!(labels(Axis::linear("", Unit::Count), &[0.0, 2.0]), "0 1 2");
        assert_eq!(labels(Axis::linear("", Unit::Plain), &[4.3]), "3.5 4 4.5 5");
        assert_eq!(
            labels(Axis::log("", Unit::Count), &[0.0, 30.0, 2500.0]),
            "0 1 10 100 1k"
        );
        assert_eq!(
            labels(Axis::log("", Unit::Count), &[12.0, 170.0]),
            "10 20 50 100 200"
        );
    }
}
