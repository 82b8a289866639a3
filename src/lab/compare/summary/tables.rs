//! The tables of a comparison.

use super::{Cell, Cost, Summary, TIME, WORK, crossover, hardest};
use crate::lab::records::FORMAT;
use crate::lab::report::{Report, median_cells, quartile_cells};
use crate::lab::table::{Row, bar, row};
use crate::lab::unit::Unit;

impl Summary {
    /// An overview of each size that has several ratios, then the intervals at the focus's ratio.
    pub(super) fn tabulate(&self, report: &mut Report) {
        for size in self.sizes().filter(|size| size.len() > 1) {
            let peak = hardest(size);
            let crossover = crossover(size)
                .map_or("not seen within these ratios".to_owned(), |(_, words)| {
                    words
                });
            report.add_table(
                &format!(
                    "Medians at each ratio, over {}",
                    self.describe(peak, true, false)
                ),
                &self.overview(size, peak),
                &[
                    format!("Crossover: {crossover}"),
                    format!(
                        "Hardest for {}: ratio {}",
                        peak.costs[0].example.engine, peak.ratio
                    ),
                ],
            );
        }
        let focus = self.focus();
        let mut notes = self.caveats(">=");
        notes.push("A * marks a time that is clearly the least on its formulas.".to_owned());
        let cells = self.cells.iter().filter(|cell| cell.ratio == focus.ratio);
        let heading = format!(
            "Medians and their intervals, over {}",
            self.describe(focus, false, false)
        );
        report.add_table(&heading, &self.interval_rows(cells.clone()), &notes);
        if cells.count() < self.cells.len() {
            report.add_page_table(
                "Intervals at every ratio",
                &self.interval_rows(self.cells.iter()),
            );
        }
        for cell in &self.cells {
            report
                .summary
                .extend(cell.costs.iter().map(|cost| cell.csv_row(cost)));
        }
    }

    /// A row for each ratio. The contestants of a sweep would make it too wide.
    fn overview(&self, size: &[Cell], peak: &Cell) -> Vec<Row> {
        let decimals = size.iter().filter_map(|cell| {
            cell.ratio
                .to_string()
                .bytes()
                .rev()
                .position(|byte| byte == b'.')
        });
        let decimals = decimals.max().unwrap_or(0);
        let rows = size.iter().map(|cell| {
            let (low, high) = cell.interval();
            let mut row = row![
                "ratio" => format!("{:.decimals$}", cell.ratio),
                "satisfiable\nshare" => cell.share().show(|share| format!("{:.0}%", 100.0 * share)),
                "95% CI" => format!("{:.0}-{:.0}", 100.0 * low, 100.0 * high),
                "" => bar(cell.share().value),
                "hardness\n" => bar(cell.costs[0].median_work() / peak.costs[0].median_work()),
            ];
            for cost in self
                .shown(cell)
                .filter(|cost| cost.example.varied.is_empty())
            {
                let title = format!(
                    "{}, {}\n{}",
                    cost.example.engine, cost.subset, cost.example.unit
                );
                row.extend(cost.cells(&title).into_iter().step_by(2));
            }
            row
        });
        rows.collect()
    }

    fn interval_rows<'c>(&self, cells: impl Iterator<Item = &'c Cell>) -> Vec<Row> {
        let mut rows = Vec::new();
        for cell in cells {
            for cost in self.shown(cell) {
                let who = row!["contestant" => cost.example.engine, "formulas" => cost.subset, "runs" => cost.runs, "unit" => cost.example.unit];
                rows.push([cell.place_cells(), who, cost.cells("work")].concat());
            }
        }
        rows
    }
}

impl Cost {
    /// Work and its interval, time and its interval, and the runs that finished unless all did.
    fn cells(&self, title: &str) -> Row {
        let mut time = median_cells("time", self.quartiles[TIME], Unit::Seconds);
        if self.is_fastest {
            time[0].1.insert(0, '*');
        }
        let (finished, runs) = (self.finished.len(), self.runs);
        let finished = row!["finished" => if finished < runs { format!("{finished}/{runs}") } else { String::new() }];
        [
            median_cells(title, self.quartiles[WORK], Unit::Count),
            time,
            finished,
        ]
        .concat()
    }
}

impl Cell {
    fn place_cells(&self) -> Row {
        match self.variables {
            Some(variables) => row!["vars" => variables, "ratio" => self.ratio, "family" => ""],
            None => row!["vars" => "", "ratio" => "", "family" => self.family],
        }
    }

    /// The columns of format 1 keep their places.
    fn csv_row(&self, cost: &Cost) -> Row {
        let (place, (low, high)) = (self.place_cells(), self.interval());
        let work = quartile_cells("work", cost.quartiles[WORK], 0);
        let time = quartile_cells("seconds", cost.quartiles[TIME], 9);
        let format = row!["format" => FORMAT];
        let counts = row![
            "samples" => self.samples,
            "satisfiable" => self.satisfiable,
            "undecided" => self.undecided,
            "share" => self.share().show(|share| format!("{share:.4}")),
            "share_low" => format!("{low:.4}"),
            "share_high" => format!("{high:.4}"),
            "engine" => cost.example.engine,
            "subset" => cost.subset,
            "runs" => cost.runs,
            "finished" => cost.finished.len(),
            "unit" => cost.example.unit,
        ];
        [
            &place[..2],
            &counts,
            &work[..3],
            &time[..3],
            &work[3..],
            &time[3..],
            &place[2..],
            &format,
        ]
        .concat()
    }
}
