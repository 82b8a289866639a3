//! From runs to figures: the share of satisfiable formulas, what each contestant paid, and which was fastest.
//!
//! Random formulas are a sample, so a formula counts once, with the median of its runs, and a figure needs enough
//! formulas to have an interval. Given formulas are all that is asked about, so there each run counts.

mod charts;
mod tables;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, HashMap};

use super::{Answer, Run};
use crate::io::counted;
use crate::lab::decimal::Decimal;
use crate::lab::records::ALL_FAMILIES;
use crate::lab::report::Report;
use crate::lab::statistics::{Estimate, Quartiles, half_crossing, wilson_interval};
use crate::race::EngineKind;
use crate::sorting::ColdSort;

/// A contestant is the fastest only if the intervals of the others' median times lie above its own by this factor.
/// Less is within the noise of timing.
const CLEAR_LEAD: f64 = 1.1;

/// The formulas that a figure is taken over. An undecided one is not among the satisfiable ones, since it may have
/// no model, and then no walk could have succeeded.
const ALL: &str = "all";
const SATISFIABLE: &str = "satisfiable";

/// The places of the two measures in [`Run::cost`] and [`Cost::quartiles`].
const WORK: usize = 0;
const TIME: usize = 1;

impl Run {
    fn cost(&self) -> [f64; 2] {
        [self.work.unwrap_or(0) as f64, self.seconds.unwrap_or(0.0)]
    }

    fn is_finished(&self) -> bool {
        self.result != Answer::Limit
    }

    fn can_refute(&self) -> bool {
        let name = if self.method.is_empty() {
            &self.engine
        } else {
            &self.method
        };
        EngineKind::named(name).is_some_and(EngineKind::can_refute)
    }
}

/// What one contestant paid on one subset of a point's formulas.
struct Cost {
    /// One of its runs, for its name, its settings and its unit of work.
    example: Run,
    /// Its place in the experiment.
    place: usize,
    subset: &'static str,
    runs: usize,
    /// Both measures of each run that finished.
    finished: Vec<[f64; 2]>,
    quartiles: [Option<Quartiles>; 2],
    is_fastest: bool,
}

impl Cost {
    /// `None` on all formulas, if the contestant cannot refute.
    fn of(place: usize, subset: &'static str, runs: &[&Run]) -> Option<Self> {
        let example = *runs.iter().max_by_key(|run| run.unit.len())?;
        if subset == ALL && !example.can_refute() {
            return None;
        }
        let mut runs = runs.to_vec();
        // A formula without clauses measures nothing.
        runs.retain(|run| run.clauses > 0 && (subset == ALL || run.formula == Answer::Sat));
        runs.sort_cold_by_key(|run| run.seed);
        let quartiles = [WORK, TIME].map(|measure| {
            let medians = runs
                .chunk_by(|a, b| a.is_random() && a.seed == b.seed)
                .filter_map(|runs| {
                    let costs = runs.iter().map(|run| Estimate {
                        value: run.cost()[measure],
                        at_least: !run.is_finished(),
                    });
                    Some(Quartiles::of(costs)?.median)
                });
            Quartiles::of(medians)
                .filter(|quartiles| quartiles.interval.is_some() || !example.is_random())
        });
        Some(Self {
            example: example.clone(),
            place,
            subset,
            runs: runs.len(),
            finished: runs
                .into_iter()
                .filter(|run| run.is_finished())
                .map(Run::cost)
                .collect(),
            quartiles,
            is_fastest: false,
        })
    }

    fn median_work(&self) -> f64 {
        self.quartiles[WORK].map_or(0.0, |work| work.median.value)
    }
}

fn mark_fastest(costs: &mut [Cost]) {
    let mut times = Vec::from_iter(
        costs
            .iter_mut()
            .filter_map(|cost| Some((cost.quartiles[TIME]?.interval?, cost))),
    );
    times.sort_cold_by(|(a, _), (b, _)| a[0].value.total_cmp(&b[0].value));
    if let [([_, best], cost), ([next, _], _), ..] = &mut times[..] {
        cost.is_fastest = !best.at_least && next.value >= CLEAR_LEAD * best.value;
    }
}

/// The figures for one size and ratio, or for one family of given formulas.
struct Cell {
    variables: Option<usize>,
    ratio: Decimal,
    family: String,
    samples: usize,
    satisfiable: usize,
    undecided: usize,
    /// Of the contestants that can refute on all formulas, then of every contestant on the satisfiable ones.
    costs: Vec<Cost>,
}

impl Cell {
    fn share(&self) -> Estimate {
        Estimate {
            value: self.satisfiable as f64 / self.samples as f64,
            at_least: self.undecided > 0,
        }
    }

    /// The 95% interval of the share, wide enough to hold whichever way the undecided formulas fall.
    fn interval(&self) -> (f64, f64) {
        let (low, _) = wilson_interval(self.satisfiable, self.samples);
        let (_, high) = wilson_interval(self.satisfiable + self.undecided, self.samples);
        (low, high)
    }
}

struct Summary {
    /// What kind of formulas these are, and how many runs each has had.
    subject: String,
    seeds: String,
    /// By size and then ratio; or by family, and if there are several, then for all of them.
    cells: Vec<Cell>,
    is_all_satisfiable: bool,
}

/// `None` of no runs.
pub(crate) fn report(runs: &[Run]) -> Option<Report> {
    let summary = Summary::new(runs)?;
    let mut report = Report::new(
        format!("Engines compared on {}", summary.subject),
        runs.iter().map(|run| &run.invocation),
    );
    summary.tabulate(&mut report);
    summary.draw(&mut report);
    Some(report)
}

impl Summary {
    fn new(runs: &[Run]) -> Option<Self> {
        let first = runs.first()?;
        let has_families = runs
            .iter()
            .any(|run| run.file.family() != first.file.family());
        let mut places = HashMap::new();
        // The runs of each contestant in each cell, whose key starts with whether it pools all families.
        let mut cells: BTreeMap<_, BTreeMap<_, Vec<_>>> = BTreeMap::new();
        for run in runs {
            let count = places.len();
            let place = *places.entry(&run.engine).or_insert(count);
            let (variables, ratio) = (
                run.is_random().then_some(run.vars),
                run.ratio.parse().unwrap_or_default(),
            );
            for (is_pool, family) in [(false, run.file.family()), (true, ALL_FAMILIES)] {
                if !is_pool || has_families {
                    cells
                        .entry((is_pool, variables, ratio, family))
                        .or_default()
                        .entry(place)
                        .or_default()
                        .push(run);
                }
            }
        }
        let cells = cells
            .into_iter()
            .map(|((_, variables, ratio, family), runs)| {
                let formulas = runs.values().take(1).flatten().filter(|run| run.run == 0);
                let count = |answer| formulas.clone().filter(|run| run.formula == answer).count();
                let costs = [ALL, SATISFIABLE].into_iter().flat_map(|subset| {
                    let mut costs = Vec::from_iter(
                        runs.iter()
                            .filter_map(|(&place, runs)| Cost::of(place, subset, runs)),
                    );
                    mark_fastest(&mut costs);
                    costs
                });
                Cell {
                    variables,
                    ratio,
                    family: family.to_owned(),
                    samples: formulas.clone().count(),
                    satisfiable: count(Answer::Sat),
                    undecided: count(Answer::Undecided),
                    costs: costs.collect(),
                }
            });
        let kind = if first.planted { "planted" } else { "random" };
        Some(Self {
            subject: first.width.map_or("given files".to_owned(), |width| {
                format!("{kind} {width}-SAT")
            }),
            seeds: counted(runs.iter().map(|run| run.run as usize + 1).max()?, "run"),
            cells: cells.collect(),
            is_all_satisfiable: runs.iter().all(|run| run.formula == Answer::Sat),
        })
    }

    /// The costs of a cell. If every formula has a model, one subset says all.
    fn shown<'c>(&self, cell: &'c Cell) -> impl Iterator<Item = &'c Cost> {
        cell.costs
            .iter()
            .filter(|cost| cost.subset == SATISFIABLE || !self.is_all_satisfiable)
    }

    /// The cells of each number of variables.
    fn sizes(&self) -> impl Iterator<Item = &[Cell]> {
        self.cells
            .chunk_by(|a, b| a.variables.is_some() && a.variables == b.variables)
    }

    /// The cell that is looked at closely: the hardest of the largest size, or that of all given formulas.
    fn focus(&self) -> &Cell {
        hardest(self.sizes().last().expect("there are runs"))
    }

    /// Such as "200 formulas of random 3-SAT with 50 variables at ratio 4.2, 1 run on each".
    fn describe(&self, cell: &Cell, with_size: bool, with_ratio: bool) -> String {
        let mut text = format!("{} of {}", counted(cell.samples, "formula"), self.subject);
        if let Some(variables) = cell.variables {
            text.extend(with_size.then(|| format!(" with {variables} variables")));
            text.extend(with_ratio.then(|| format!(" at ratio {}", cell.ratio)));
        }
        format!("{text}, {} on each", self.seeds)
    }

    /// What a reader of the costs must know.
    fn caveats(&self, bound: &str) -> Vec<String> {
        let costs = || self.cells.iter().flat_map(|cell| &cell.costs);
        let mut notes = Vec::new();
        if costs().any(|cost| cost.finished.len() < cost.runs) {
            notes.push(format!("Runs that hit the limit count with the cost they had reached; {bound} shows a figure that this makes a lower bound."));
        }
        if costs().any(|cost| cost.example.is_random() && cost.quartiles[WORK].is_none()) {
            notes.push("There is no median where fewer than six formulas have clauses and belong to the subset.".to_owned());
        }
        if self.cells.iter().any(|cell| cell.undecided > 0) {
            notes.push(
                "Formulas that stayed undecided are left out of the satisfiable ones.".to_owned(),
            );
        }
        notes
    }
}

/// The ratio at which half of the formulas of a size are satisfiable, and words for that. It is a bound if the
/// undecided ones could move it.
fn crossover(size: &[Cell]) -> Option<(f64, String)> {
    let crossing = |count: fn(&Cell) -> usize| {
        let shares = size.iter().map(|cell| {
            (
                cell.ratio.to_f64(),
                count(cell) as f64 / cell.samples as f64,
            )
        });
        half_crossing(&Vec::from_iter(shares))
    };
    let ratio = crossing(|cell| cell.satisfiable)?;
    let is_exact = crossing(|cell| cell.satisfiable + cell.undecided) == Some(ratio);
    let bound = if is_exact { "" } else { " or above" };
    Some((
        ratio,
        format!("half are satisfiable at ratio {ratio:.2}{bound}"),
    ))
}

/// The cell in which the first cost's median work peaks.
fn hardest(size: &[Cell]) -> &Cell {
    let work = |cell: &Cell| cell.costs[0].median_work();
    size.iter()
        .min_by(|a, b| work(b).total_cmp(&work(a)))
        .expect("a size has a cell")
}
