//! Estimates from samples in which some runs were cut off.

use crate::sorting::ColdSort;
use std::fmt;

/// The normal quantile of a two-sided 95% interval.
const Z: f64 = 1.959_964;

/// A measurement, or a lower bound on one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimate {
    pub(crate) value: f64,
    pub(crate) at_least: bool,
}

impl Estimate {
    /// The value as `show` writes it, after `>=` if it is a bound.
    pub(crate) fn show<T: fmt::Display>(self, show: impl Fn(f64) -> T) -> String {
        format!(
            "{}{}",
            if self.at_least { ">=" } else { "" },
            show(self.value)
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Quartiles {
    pub(crate) lower: Estimate,
    pub(crate) median: Estimate,
    pub(crate) upper: Estimate,
    /// The 95% confidence interval of the median, which takes six values: the range of n holds the true median
    /// with probability 1 - 2 / 2^n.
    pub(crate) interval: Option<[Estimate; 2]>,
}

impl Quartiles {
    /// The quartiles by nearest rank; `None` of no runs.
    ///
    /// A run that was cut off would have cost more, which can only move it up the ranking. So a quantile is exact if
    /// no such run ranks at or below it, and a lower bound otherwise.
    pub(crate) fn of(runs: impl Iterator<Item = Estimate>) -> Option<Self> {
        let mut runs: Vec<Estimate> = runs.collect();
        runs.sort_cold_by(|a, b| {
            a.value
                .total_cmp(&b.value)
                .then(a.at_least.cmp(&b.at_least))
        });
        let ranked = |rank: usize| {
            Some(Estimate {
                value: runs.get(rank.checked_sub(1)?)?.value,
                at_least: runs[..rank].iter().any(|run| run.at_least),
            })
        };
        let count = runs.len();
        let rank = interval_rank(count);
        Some(Self {
            lower: ranked(count.div_ceil(4))?,
            median: ranked(count.div_ceil(2))?,
            upper: ranked((3 * count).div_ceil(4))?,
            interval: ranked(rank).zip(ranked(count + 1 - rank)).map(Into::into),
        })
    }
}

/// The greatest k for which the k-th least of `count` values lies above the true median with probability at most
/// 2.5%, whatever their distribution; 0 if there is none. The number of values below the median is binomial.
fn interval_rank(count: usize) -> usize {
    let mut log_probability = count as f64 * 0.5f64.ln();
    let mut tail = 0.0;
    let mut rank = 0;
    loop {
        tail += log_probability.exp();
        if tail > 0.025 {
            return rank;
        }
        log_probability += ((count - rank) as f64 / (rank + 1) as f64).ln();
        rank += 1;
    }
}

/// Wilson's 95% confidence interval for a probability, from `hits` in at least one trial.
pub(crate) fn wilson_interval(hits: usize, trials: usize) -> (f64, f64) {
    let (hits, trials) = (hits as f64, trials as f64);
    let centre = (hits + Z * Z / 2.0) / (trials + Z * Z);
    let radius = Z * (hits * (trials - hits) / trials + Z * Z / 4.0).sqrt() / (trials + Z * Z);
    ((centre - radius).max(0.0), (centre + radius).min(1.0))
}

/// The x at which a falling curve passes one half, from noisy points `(x, y)` in ascending order of x.
///
/// Noise can cross one half several times, so neighbours that rise are first pooled (isotonic regression).
pub(crate) fn half_crossing(points: &[(f64, f64)]) -> Option<f64> {
    let mut pools: Vec<(f64, usize)> = Vec::new();
    for &(_, y) in points {
        let (mut sum, mut count) = (y, 1);
        while let Some(last) = pools.pop_if(|last| last.0 / (last.1 as f64) < sum / count as f64) {
            (sum, count) = (sum + last.0, count + last.1);
        }
        pools.push((sum, count));
    }
    let fitted = pools
        .iter()
        .flat_map(|&(sum, count)| std::iter::repeat_n(sum / count as f64, count));
    let curve: Vec<(f64, f64)> = points.iter().map(|point| point.0).zip(fitted).collect();
    let pair = curve
        .windows(2)
        .find(|pair| pair[0].1 >= 0.5 && pair[1].1 < 0.5)?;
    let ((left, above), (right, below)) = (pair[0], pair[1]);
    Some(left + (right - left) * (above - 0.5) / (above - below))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn quartiles(finished: &[f64], cut_off: &[f64]) -> Option<[String; 3]> {
        let runs = |values: &[f64], at_least| {
            values
                .iter()
                .map(|&value| Estimate { value, at_least })
                .collect()
        };
        let runs: [Vec<Estimate>; 2] = [runs(cut_off, true), runs(finished, false)];
        let Quartiles {
            lower,
            median,
            upper,
            ..
        } = Quartiles::of(runs.concat().into_iter())?;
        Some([lower, median, upper].map(|estimate| estimate.show(|value| value)))
    }

    #[test]
    fn runs_that_were_cut_off_make_the_quantiles_above_them_bounds() {
        assert_eq!(
            quartiles(&[5.0, 1.0, 4.0, 2.0, 3.0], &[]).unwrap(),
            ["2", "3", "4"]
        );
        assert_eq!(
            quartiles(&[1.0, 9.0], &[9.0, 9.0]).unwrap(),
            ["1", "9", ">=9"]
        );
        assert_eq!(
            quartiles(&[1.0, 7.0, 8.0], &[5.0]).unwrap(),
            ["1", ">=5", ">=7"]
        );
        assert_eq!(quartiles(&[], &[]), None);
    }

    #[test]
    fn the_interval_of_a_median_has_the_ranks_of_the_sign_test() {
        let counts = [0, 5, 6, 10, 20, 100, 10_000];
        assert_eq!(counts.map(interval_rank), [0, 0, 1, 2, 6, 40, 4902]);
    }

    #[test]
    fn wilson_intervals_match_the_formula() {
        let shown = |(low, high): (f64, f64)| format!("{low:.4} {high:.4}");
        assert_eq!(shown(wilson_interval(50, 100)), "0.4038 0.5962");
        assert_eq!(shown(wilson_interval(0, 10)), "0.0000 0.2775");
    }

    #[test]
    fn the_crossing_is_interpolated_through_noise() {
        assert_eq!(half_crossing(&[(4.0, 0.75), (5.0, 0.25)]), Some(4.5));
        assert_eq!(
            half_crossing(&[(1.0, 1.0), (2.0, 0.375), (3.0, 0.875), (4.0, 0.125)]),
            Some(3.25)
        );
        assert_eq!(half_crossing(&[(1.0, 1.0), (2.0, 0.75)]), None);
        assert_eq!(half_crossing(&[(1.0, 0.5)]), None);
    }
}
