//! From runs to figures: the share of satisfiable formulas, what each engine paid, and which was fastest.

use std::fmt;

use super::{Answer, Results, Run, Sample};
use crate::lab::ratio::Ratio;
use crate::lab::statistics::{Estimate, Quartiles, half_crossing, wilson_interval};
use crate::race::EngineKind;

/// An engine wins only if the intervals of the others' median times lie above its own by this factor. Less is within the noise of timing.
const CLEAR_LEAD: f64 = 1.1;

/// The formulas that a figure is taken over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subset {
    All,
    /// Those known to have a model. An undecided one may have none, and then no walk could have succeeded.
    Satisfiable,
}

impl Subset {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::All => "all",
            Self::Satisfiable => "satisfiable",
        }
    }
}

/// One engine on one subset: a line in a chart.
#[derive(Clone, Copy)]
pub(crate) struct Group {
    pub(crate) engine: EngineKind,
    pub(crate) subset: Subset,
    /// What the engine's work is counted in.
    pub(crate) unit: &'static str,
    /// The engine's place in the experiment.
    pub(super) place: usize,
}

impl fmt::Display for Group {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}, {}", self.engine, self.subset.name())
    }
}

/// What a group paid at one point.
pub(crate) struct Cost {
    pub(crate) runs: usize,
    pub(crate) finished: usize,
    pub(crate) work: Quartiles,
    pub(crate) seconds: Quartiles,
}

impl Cost {
    /// `None` of too few formulas to give the median an interval. A formula without clauses measures nothing.
    fn of(group: &Group, samples: &[Sample]) -> Option<Self> {
        let belongs = |sample: &&Sample| {
            sample.recipe.clauses > 0
                && (group.subset == Subset::All || sample.answer == Answer::Satisfiable)
        };
        let runs: Vec<&Run> = samples
            .iter()
            .filter(belongs)
            .flat_map(|sample| &sample.runs[group.place])
            .collect();
        let quartiles = |value: fn(&Run) -> f64| {
            Quartiles::of(runs.iter().map(|run| Estimate {
                value: value(run),
                at_least: run.answer == Answer::Unknown,
            }))
            .filter(|quartiles| quartiles.interval.is_some())
        };
        Some(Self {
            runs: runs.len(),
            finished: runs
                .iter()
                .filter(|run| run.answer != Answer::Unknown)
                .count(),
            work: quartiles(|run| run.work.1 as f64)?,
            seconds: quartiles(|run| run.seconds)?,
        })
    }
}

/// The figures for one size and ratio.
pub(crate) struct PointSummary {
    pub(crate) ratio: Ratio,
    pub(crate) samples: usize,
    pub(crate) satisfiable: usize,
    pub(crate) undecided: usize,
    /// For each group; `None` if its subset is too small here.
    pub(crate) costs: Vec<Option<Cost>>,
}

impl PointSummary {
    fn new(ratio: Ratio, samples: &[Sample], groups: &[Group]) -> Self {
        let count = |answer| {
            samples
                .iter()
                .filter(|sample| sample.answer == answer)
                .count()
        };
        Self {
            ratio,
            samples: samples.len(),
            satisfiable: count(Answer::Satisfiable),
            undecided: count(Answer::Unknown),
            costs: groups
                .iter()
                .map(|group| Cost::of(group, samples))
                .collect(),
        }
    }

    pub(crate) fn share(&self) -> Estimate {
        Estimate {
            value: self.satisfiable as f64 / self.samples as f64,
            at_least: self.undecided > 0,
        }
    }

    /// The 95% interval of the share, wide enough to hold whichever way the undecided formulas fall.
    pub(crate) fn interval(&self) -> (f64, f64) {
        let (low, _) = wilson_interval(self.satisfiable, self.samples);
        let (_, high) = wilson_interval(self.satisfiable + self.undecided, self.samples);
        (low, high)
    }
}

/// The figures for one number of variables.
pub(crate) struct SizeSummary {
    pub(crate) variables: usize,
    pub(crate) groups: Vec<Group>,
    /// One for each ratio.
    pub(crate) points: Vec<PointSummary>,
}

impl SizeSummary {
    /// The ratio at which half of the formulas are satisfiable; a bound if the undecided ones could move it.
    pub(crate) fn crossover(&self) -> Option<Estimate> {
        let crossing = |count: fn(&PointSummary) -> usize| {
            let shares = self
                .points
                .iter()
                .map(|p| (p.ratio.to_f64(), count(p) as f64 / p.samples as f64));
            half_crossing(&shares.collect::<Vec<_>>())
        };
        let value = crossing(|point| point.satisfiable)?;
        Some(Estimate {
            value,
            at_least: crossing(|point| point.satisfiable + point.undecided) != Some(value),
        })
    }

    /// The point at which the first group's median work peaks.
    pub(crate) fn hardest(&self) -> Option<&PointSummary> {
        let works = self
            .points
            .iter()
            .filter_map(|point| Some((point, point.costs[0].as_ref()?.work.median.value)));
        works
            .reduce(|peak, next| if next.1 > peak.1 { next } else { peak })
            .map(|(point, _)| point)
    }

    /// Each stretch of ratios over which one engine is clearly the fastest on `subset`.
    pub(crate) fn winners(&self, subset: Subset) -> Vec<(EngineKind, Ratio, Ratio)> {
        let winners: Vec<_> = self
            .points
            .iter()
            .map(|point| (self.winner(point, subset), point.ratio))
            .collect();
        let stretches = winners.chunk_by(|a, b| a.0 == b.0);
        stretches
            .filter_map(|stretch| Some((stretch[0].0?, stretch[0].1, stretch.last()?.1)))
            .collect()
    }

    fn winner(&self, point: &PointSummary, subset: Subset) -> Option<EngineKind> {
        let rivals = self
            .groups
            .iter()
            .zip(&point.costs)
            .filter(|(group, _)| group.subset == subset);
        let mut times: Vec<_> = rivals
            .filter_map(|(group, cost)| Some((group.engine, cost.as_ref()?.seconds.interval?)))
            .collect();
        times.sort_by(|(_, a), (_, b)| a[0].value.total_cmp(&b[0].value));
        let [(engine, [_, best]), (_, [next, _]), ..] = times[..] else {
            return None;
        };
        (!best.at_least && next.value >= CLEAR_LEAD * best.value).then_some(engine)
    }
}

impl Results<'_> {
    pub(crate) fn summary(&self) -> Vec<SizeSummary> {
        let (experiment, groups) = (self.experiment, self.groups());
        let summarise = |samples: &[Sample]| {
            let points = experiment.ratios.iter().zip(samples.chunks(self.rounds));
            SizeSummary {
                variables: samples[0].recipe.variables,
                groups: groups.clone(),
                points: points
                    .map(|(&ratio, samples)| PointSummary::new(ratio, samples, &groups))
                    .collect(),
            }
        };
        self.samples
            .chunks(experiment.ratios.len() * self.rounds.max(1))
            .map(summarise)
            .collect()
    }

    /// The engines that can refute on all formulas, then every engine on the satisfiable ones.
    fn groups(&self) -> Vec<Group> {
        let engines = self.experiment.engines.iter().copied().enumerate();
        let on_all = engines
            .clone()
            .filter(|(_, engine)| engine.can_refute())
            .map(|entry| (entry, Subset::All));
        let group = |((place, engine), subset): ((usize, EngineKind), Subset)| {
            let run = self
                .samples
                .iter()
                .find_map(|sample| sample.runs[place].as_ref());
            Group {
                engine,
                subset,
                unit: run.map_or("work", |run| run.work.0),
                place,
            }
        };
        on_all
            .chain(engines.map(|entry| (entry, Subset::Satisfiable)))
            .map(group)
            .collect()
    }
}
