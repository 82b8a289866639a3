//! Axes: a range that holds the data, and round ticks along it.

use crate::lab::unit::Unit;

/// About how many labels fit along an axis.
const LABELS: f64 = 8.0;
/// A logarithmic axis has no zero, so zero is drawn this many decades below the rest.
const ZERO_GAP: f64 = 0.5;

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
        let values: Vec<f64> = data.chain(self.included.iter().copied()).collect();
        let drawable = values
            .iter()
            .copied()
            .filter(|&value| value.is_finite() && (!self.logarithmic || value > 0.0));
        let least = drawable.clone().reduce(f64::min).unwrap_or(1.0);
        let most = drawable.fold(least, f64::max);
        if self.logarithmic {
            self.fit_log(least, most, values.contains(&0.0))
        } else {
            self.fit_linear(least, most)
        }
    }

    fn fit_linear(&self, least: f64, most: f64) -> Scale {
        let (least, most) = if least < most {
            (least, most)
        } else {
            ((least - 1.0).max(0.0), most + 1.0)
        };
        let rough = ((most - least) / LABELS).max(if self.unit == Unit::Count { 1.0 } else { 0.0 });
        let power = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .find(|factor| factor * power >= rough * 0.999)
            .unwrap_or(10.0)
            * power;
        let (first, last) = (
            (least / step - 1e-6).ceil() as i64,
            (most / step + 1e-6).floor() as i64,
        );
        let ticks = (first..=last)
            .map(|index| self.tick(index as f64 * step, true))
            .collect();
        Scale {
            logarithmic: false,
            start: least,
            end: most,
            ticks,
        }
    }

    fn fit_log(&self, least: f64, most: f64, has_zero: bool) -> Scale {
        let least = if has_zero { least.min(1.0) } else { least };
        let (first, last) = (
            least.log10().floor() as i32 - 1,
            most.log10().ceil() as i32 + 1,
        );
        let marks =
            (first..=last).flat_map(|decade| (1..10).map(move |multiple| (decade, multiple)));
        let value = |(decade, multiple): (i32, i32)| f64::from(multiple) * 10f64.powi(decade);
        // Each end is the nearest of 1, 2 and 5 times a power of ten that holds the data.
        let round = marks
            .clone()
            .filter(|(_, multiple)| [1, 2, 5].contains(multiple))
            .map(value);
        let bottom = round
            .clone()
            .filter(|&end| end <= least * 1.000_001)
            .fold(0.0, f64::max);
        let top = round
            .filter(|&end| end >= most * 0.999_999 && end > bottom)
            .fold(f64::MAX, f64::min);

        let decades = (top / bottom).log10();
        let stride = (decades / LABELS).ceil() as i32;
        let inside = marks
            .filter(|&mark| (bottom..=top).contains(&value(mark)) && (mark.1 == 1 || stride == 1));
        let ticks = inside.map(|(decade, multiple)| {
            let labelled = if multiple == 1 {
                decade % stride == 0
            } else {
                decades < 2.5 && [2, 5].contains(&multiple)
            };
            self.tick(value((decade, multiple)), labelled)
        });
        Scale {
            logarithmic: true,
            start: bottom.log10() - if has_zero { ZERO_GAP } else { 0.0 },
            end: top.log10(),
            ticks: has_zero
                .then(|| self.tick(0.0, true))
                .into_iter()
                .chain(ticks)
                .collect(),
        }
    }

    fn tick(&self, value: f64, labelled: bool) -> Tick {
        Tick {
            value,
            label: labelled.then(|| self.unit.show(value)),
        }
    }
}

pub(super) struct Tick {
    pub(super) value: f64,
    pub(super) label: Option<String>,
}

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
            .filter_map(|tick| tick.label)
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
