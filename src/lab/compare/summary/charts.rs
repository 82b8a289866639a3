//! The pictures of a comparison: cost against an option, size or ratio, the phase transition, and run-time distributions.

use std::collections::{BTreeMap, BTreeSet};

use super::{Cell, Cost, SATISFIABLE, Summary, TIME, WORK, crossover};
use crate::lab::chart::{Axis, Chart, Guide, Panel, Point, Stroke};
use crate::lab::report::Report;
use crate::lab::unit::Unit;
use crate::sorting::ColdSort;

/// The most points of a distribution that are drawn, evenly spaced by rank.
const DISTRIBUTION_POINTS: usize = 40;

/// An option whose values span this factor gets a logarithmic axis.
const LOGARITHMIC_SPAN: f64 = 50.0;

/// A cost with its x, and the name of the line that it is on.
type Sample<'a> = (f64, &'a str, &'a Cost);

impl Summary {
    pub(super) fn draw(&self, report: &mut Report) {
        let focus = self.focus();
        let mut option = "";
        let sweep = Vec::from_iter(self.shown(focus).filter_map(|cost| {
            let (name, value) = cost.example.varied.rsplit_once('=')?;
            option = name;
            Some((
                value.parse().ok()?,
                cost.example
                    .engine
                    .strip_suffix(&*cost.example.varied)?
                    .trim_end(),
                cost,
            ))
        }));
        if let [(least, ..), .., (most, ..)] = sweep[..] {
            let axis = if least > 0.0 && most >= LOGARITHMIC_SPAN * least {
                Axis::log
            } else {
                Axis::linear
            };
            let chart = self.cost_chart(
                self.describe(focus, true, true),
                sweep,
                axis(option, Unit::Plain),
                None,
            );
            report.add_chart("vary", chart, true);
        }
        if focus.variables.is_some() {
            self.draw_grid(focus, report);
        }
        report.add_chart("distribution", self.distribution_chart(focus), true);
    }

    /// The charts of random formulas.
    fn draw_grid(&self, focus: &Cell, report: &mut Report) {
        let size_count = self.sizes().count();
        if size_count > 1 {
            let cells = self.cells.iter().filter(|cell| cell.ratio == focus.ratio);
            let samples = self.samples(cells, |cell| cell.variables.unwrap_or(0) as f64);
            let x = Axis::linear("Variables", Unit::Count);
            report.add_chart(
                "scaling",
                self.cost_chart(self.describe(focus, false, true), samples, x, None),
                true,
            );
        }
        let has_ratios = self.cells.len() > size_count;
        let mut transition = Panel::new(
            Axis::linear("Clauses per variable", Unit::Plain),
            Axis::share("Share of formulas that are satisfiable"),
        );
        for (style, size) in self.sizes().enumerate() {
            let variables = size[0].variables.unwrap_or(0);
            let guide = crossover(size).map(|(ratio, words)| Guide::Vertical(ratio, words));
            transition.guides = Vec::from_iter(guide.clone());
            let points = size.iter().map(|cell| Point {
                band: Some(cell.interval()),
                at_least: cell.undecided > 0,
                ..Point::at(cell.ratio.to_f64(), cell.share().value)
            });
            transition.add(
                format!("{variables} variables"),
                style,
                Stroke::Solid,
                points,
            );
            let samples = self.samples(size.iter(), |cell| cell.ratio.to_f64());
            let chart = self.cost_chart(
                self.describe(&size[0], true, false),
                samples,
                transition.x.clone(),
                guide,
            );
            report.add_chart(&format!("cost-{variables}"), chart, has_ratios);
        }
        let chart = Chart {
                title: format!("The phase transition of {}", self.subject),
                subtitle: format!("{} formulas at each ratio", focus.samples),
                panels: vec![transition],
                note: "Shading shows 95% intervals. A dashed line is for the largest size. A hollow marker is a lower bound, because some formulas stayed undecided.".to_owned(),
            };
        report.add_chart("transition", chart, has_ratios);
    }

    fn samples<'c>(
        &'c self,
        cells: impl Iterator<Item = &'c Cell>,
        x: fn(&Cell) -> f64,
    ) -> Vec<Sample<'c>> {
        let samples = cells.flat_map(|cell| {
            self.shown(cell)
                .map(move |cost| (x(cell), &*cost.example.engine, cost))
        });
        samples.collect()
    }

    fn cost_chart(
        &self,
        subtitle: String,
        samples: Vec<Sample<'_>>,
        x: Axis,
        guide: Option<Guide>,
    ) -> Chart {
        let mut lines: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for &(x, name, cost) in &samples {
            lines
                .entry((cost.subset, name))
                .or_default()
                .push((x, cost));
        }
        let panels = axes(samples.iter().map(|sample| sample.2)).map(|(measure, y)| {
            let mut panel = Panel::new(x.clone(), y);
            panel.guides.extend(guide.clone());
            for ((_, name), costs) in &lines {
                // A line ends where a median is missing.
                for stretch in costs.split(|(_, cost)| cost.quartiles[measure].is_none()) {
                    let Some((_, first)) = stretch.first() else {
                        continue;
                    };
                    let points = stretch.iter().filter_map(|&(x, cost)| {
                        let quartiles = cost.quartiles[measure]?;
                        let interval = quartiles
                            .interval
                            .filter(|_| self.stroke(cost) == Stroke::Solid);
                        Some(Point {
                            band: interval.map(|[low, high]| (low.value, high.value)),
                            at_least: quartiles.median.at_least,
                            ..Point::at(x, quartiles.median.value)
                        })
                    });
                    panel.add(
                        first.label(name),
                        costs[0].1.place,
                        self.stroke(first),
                        points,
                    );
                }
            }
            panel
        });
        Chart {
            title: format!("Cost against {}", x.label.to_lowercase()),
            subtitle,
            panels: panels.into(),
            note: format!(
                "Lines show medians, and shading their 95% intervals. {}",
                self.caveats("a hollow marker").join(" ")
            ),
        }
    }

    fn distribution_chart(&self, cell: &Cell) -> Chart {
        let panels = axes(cell.costs.iter()).map(|(measure, x)| {
            let mut panel = Panel::new(x, Axis::share("Share of runs that are done"));
            for cost in self.shown(cell) {
                let mut values = Vec::from_iter(cost.finished.iter().map(|costs| costs[measure]));
                values.sort_cold_by(f64::total_cmp);
                let marks = values
                    .iter()
                    .step_by(1 + values.len() / DISTRIBUTION_POINTS)
                    .chain(values.last());
                let points = marks.map(|&mark| {
                    let done = values.partition_point(|&value| value <= mark);
                    Point::at(mark, done as f64 / cost.runs as f64)
                });
                panel.add(
                    cost.label(&cost.example.engine),
                    cost.place,
                    self.stroke(cost),
                    points,
                );
            }
            panel
        });
        Chart {
            title: "Run-time distributions".to_owned(),
            subtitle: self.describe(cell, true, true),
            panels: panels.into(),
            note: "Further left is better. A line ends below 100% if runs hit the limit."
                .to_owned(),
        }
    }

    /// A contestant that appears twice keeps its colour, and its second line is drawn more lightly.
    fn stroke(&self, cost: &Cost) -> Stroke {
        if cost.subset == SATISFIABLE && cost.example.can_refute() && !self.is_all_satisfiable {
            Stroke::Dashed
        } else {
            Stroke::Solid
        }
    }
}

impl Cost {
    fn label(&self, name: &str) -> String {
        format!("{name} ({}), {} formulas", self.example.unit, self.subset)
    }
}

/// The axis of each measure.
fn axes<'a>(costs: impl Iterator<Item = &'a Cost>) -> [(usize, Axis); 2] {
    let mut units = BTreeSet::from_iter(costs.map(|cost| &*cost.example.unit));
    units.remove("");
    [
        (
            WORK,
            Axis::log(
                &format!("Work ({})", Vec::from_iter(units).join(", ")),
                Unit::Count,
            ),
        ),
        (TIME, Axis::log("Processor time", Unit::Seconds)),
    ]
}
