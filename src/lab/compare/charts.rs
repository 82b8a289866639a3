//! The pictures of a comparison: the phase transition, cost against ratio, and cost against size.

use super::{Cost, Group, PointSummary, Results, SizeSummary, Subset};
use crate::io::counted;
use crate::lab::chart::{Axis, Chart, Guide, Panel, Point, Series, Stroke};
use crate::lab::statistics::Quartiles;
use crate::lab::unit::Unit;

const RATIO_LABEL: &str = "Clauses per variable";

impl Results<'_> {
    pub(super) fn transition_chart(&self, sizes: &[SizeSummary]) -> Chart {
        let point = |point: &PointSummary| Point {
            band: Some(point.interval()),
            at_least: point.share().at_least,
            ..Point::at(point.ratio.to_f64(), point.share().value)
        };
        let series = sizes.iter().enumerate().map(|(style, size)| Series {
            name: counted(size.variables, "variable"),
            style,
            stroke: Stroke::Solid,
            points: size.points.iter().map(point).collect(),
        });
        let panel = Panel {
            x: Axis::linear(RATIO_LABEL, Unit::Plain),
            y: Axis::linear("Share of formulas that are satisfiable", Unit::Share)
                .including([0.0, 1.0]),
            series: series.collect(),
            guides: sizes.last().and_then(crossover_guide).into_iter().collect(),
        };
        let mut notes = vec!["Shading shows 95% confidence intervals.".to_owned()];
        if sizes.len() > 1 && !panel.guides.is_empty() {
            notes.push("The dashed line is for the largest size.".to_owned());
        }
        if sizes
            .iter()
            .flat_map(|size| &size.points)
            .any(|point| point.undecided > 0)
        {
            notes.push("A hollow marker is a lower bound: some formulas were not decided within the limit.".to_owned());
        }
        Chart {
            title: format!(
                "The phase transition of random {}-SAT",
                self.experiment.width
            ),
            subtitle: format!("{} at each ratio", counted(self.rounds, "formula")),
            panels: vec![panel],
            notes,
        }
    }

    pub(super) fn cost_chart(&self, size: &SizeSummary) -> Chart {
        let points: Vec<_> = size
            .points
            .iter()
            .map(|point| (point.ratio.to_f64(), point))
            .collect();
        let x = Axis::linear(RATIO_LABEL, Unit::Plain);
        Chart {
            title: format!(
                "The cost of random {}-SAT with {}",
                self.experiment.width,
                counted(size.variables, "variable")
            ),
            subtitle: format!("{} at each ratio", counted(self.rounds, "formula")),
            panels: cost_panels(&size.groups, &points, &x, crossover_guide(size)),
            notes: cost_notes(&points),
        }
    }

    /// Cost against size, at the ratio that is hardest for the largest size.
    pub(super) fn scaling_chart(&self, sizes: &[SizeSummary]) -> Option<Chart> {
        let largest = sizes.last().filter(|_| sizes.len() > 1)?;
        let ratio = largest.hardest().unwrap_or(&largest.points[0]).ratio;
        let everywhere = sizes.iter().flat_map(|size| {
            size.points
                .iter()
                .map(|point| (size.variables as f64, point))
        });
        let points: Vec<_> = everywhere
            .filter(|(_, point)| point.ratio == ratio)
            .collect();
        Some(Chart {
            title: format!(
                "How the cost of random {}-SAT grows with size",
                self.experiment.width
            ),
            subtitle: format!(
                "{} of each size, at {ratio} clauses per variable",
                counted(self.rounds, "formula")
            ),
            panels: cost_panels(
                &largest.groups,
                &points,
                &Axis::linear("Variables", Unit::Count),
                None,
            ),
            notes: cost_notes(&points),
        })
    }
}

fn crossover_guide(size: &SizeSummary) -> Option<Guide> {
    let crossover = size.crossover()?;
    let bound = if crossover.at_least { " or above" } else { "" };
    Some(Guide::Vertical(
        crossover.value,
        format!("half satisfiable at {:.2}{bound}", crossover.value),
    ))
}

/// Work and time side by side, over points that each come with their x.
fn cost_panels(
    groups: &[Group],
    points: &[(f64, &PointSummary)],
    x: &Axis,
    guide: Option<Guide>,
) -> Vec<Panel> {
    let panel = |y: Axis, measure: fn(&Cost) -> Quartiles| {
        let series = groups.iter().enumerate().flat_map(|(index, group)| {
            // A line ends where a point has no median.
            let stretches = points.split(move |(_, point)| point.costs[index].is_none());
            stretches
                .filter(|stretch| !stretch.is_empty())
                .map(move |stretch| {
                    let costs = stretch
                        .iter()
                        .filter_map(|(x, point)| Some((*x, measure(point.costs[index].as_ref()?))));
                    cost_series(group, costs)
                })
        });
        Panel {
            x: x.clone(),
            y,
            series: series.collect(),
            guides: guide.iter().cloned().collect(),
        }
    };
    let mut units: Vec<&str> = Vec::new();
    for group in groups {
        if !units.contains(&group.unit) {
            units.push(group.unit);
        }
    }
    vec![
        panel(
            Axis::log(&format!("Work ({})", units.join(", ")), Unit::Count),
            |cost| cost.work,
        ),
        panel(Axis::log("Processor time", Unit::Seconds), |cost| {
            cost.seconds
        }),
    ]
}

fn cost_series(group: &Group, costs: impl Iterator<Item = (f64, Quartiles)>) -> Series {
    // An engine that appears twice keeps its colour, and its second line is drawn more lightly.
    let is_second = group.subset == Subset::Satisfiable && group.engine.can_refute();
    let point = |(
        x,
        Quartiles {
            lower,
            median,
            upper,
            ..
        },
    )| Point {
        band: (!is_second).then_some((lower.value, upper.value)),
        at_least: median.at_least,
        ..Point::at(x, median.value)
    };
    Series {
        name: format!(
            "{} ({}), {} formulas",
            group.engine,
            group.unit,
            group.subset.name()
        ),
        style: group.place,
        stroke: if is_second {
            Stroke::Dashed
        } else {
            Stroke::Solid
        },
        points: costs.map(point).collect(),
    }
}

fn cost_notes(points: &[(f64, &PointSummary)]) -> Vec<String> {
    let mut notes = vec!["Lines show medians, and shading the middle half of the runs.".to_owned()];
    if points
        .iter()
        .flat_map(|(_, point)| point.costs.iter().flatten())
        .any(|cost| cost.finished < cost.runs)
    {
        notes.push("Runs that hit the limit count with the cost they had reached.".to_owned());
        notes.push("A hollow marker is a median that such runs make a lower bound.".to_owned());
    }
    if points.iter().any(|(_, point)| point.undecided > 0) {
        notes.push("Undecided formulas are left out of the satisfiable ones.".to_owned());
    }
    notes
}
