//! What an experiment has found, as text for the terminal and as the files of its folder.

use super::chart::{Chart, escaped};
use super::records::Text;
use super::statistics::{Estimate, Quartiles};
use super::table::{self, Row, row};
use super::unit::Unit;

pub(crate) const SUMMARY: &str = "summary.csv";
pub(crate) const PAGE: &str = "report.html";

/// How each file of a report begins, which tells it from a file of the user's.
pub(crate) const OPENINGS: [&str; 4] = [
    "vars,ratio,samples,",
    "family,solver,runs,",
    "<!DOCTYPE html><!-- racesat report -->",
    r#"<svg xmlns="http://www.w3.org/2000/svg" width=""#,
];

#[derive(Default)]
pub(crate) struct Report {
    title: String,
    /// The tables, for the terminal.
    pub(crate) text: String,
    /// The page's tables and charts, then its command lines.
    body: String,
    commands: String,
    pub(super) summary: Vec<Row>,
    /// The name and the content of each chart's file.
    charts: Vec<(String, Vec<u8>)>,
    /// What makes the experiment a failure.
    pub(crate) fault: Option<String>,
}

impl Report {
    /// Only some of the `invocations` are there; in format 1, none is.
    pub(super) fn new<'a>(title: String, invocations: impl Iterator<Item = &'a Text>) -> Self {
        let commands = invocations
            .filter(|text| !text.is_empty())
            .map(|text| element("pre", text));
        Self {
            title,
            commands: commands.collect(),
            ..Self::default()
        }
    }

    /// Adds a table, and sentences on it.
    pub(super) fn add_table(&mut self, heading: &str, rows: &[Row], notes: &[String]) {
        self.text += &format!(
            "{heading}\n\n{}\n{}\n\n",
            table::text(rows),
            notes.join("\n")
        );
        self.add_page_table(heading, rows);
        self.body
            .extend(notes.iter().map(|note| element("p", note)));
    }

    pub(super) fn add_page_table(&mut self, heading: &str, rows: &[Row]) {
        // A long table would push the charts out of sight.
        let state = if rows.len() <= 50 { " open" } else { "" };
        let (heading, table) = (element("summary", heading), table::html(rows));
        self.body += &format!(
            "<details{state}>{heading}<div class=table tabindex=0>{table}</div></details>\n"
        );
    }

    /// The page has a chart twice, and the width of the window picks one.
    pub(super) fn add_chart(&mut self, name: &str, chart: Chart, is_on_page: bool) {
        let wide = chart.to_svg(false);
        if is_on_page {
            self.body += &format!("<figure>{wide}{}</figure>\n", chart.to_svg(true));
        }
        self.charts.push((format!("{name}.svg"), wide.into()));
    }

    /// The name and the content of each file. The page needs no other, and runs no script.
    pub(crate) fn files(&self) -> Vec<(String, Vec<u8>)> {
        let page = format!(
            include_str!("page.html"),
            escaped(&self.title),
            self.body,
            self.commands
        );
        let tables = [
            (PAGE.to_owned(), page.into()),
            (SUMMARY.to_owned(), table::csv(&self.summary)),
        ];
        [&tables[..], &self.charts].concat()
    }
}

fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>\n", escaped(text))
}

/// A median and its interval, for people.
pub(super) fn median_cells(title: &str, quartiles: Option<Quartiles>, unit: Unit) -> Row {
    let show = |estimate: Estimate| estimate.show(|value| unit.show(value));
    let interval = quartiles.and_then(|quartiles| quartiles.interval);
    row![
        title => quartiles.map_or("-".to_owned(), |quartiles| show(quartiles.median)),
        "95% interval" => interval.map_or("-".to_owned(), |[low, high]| unit.show(low.value) + " to " + &show(high)),
    ]
}

/// The three quartiles, then the ends of the median's interval, for programs.
pub(super) fn quartile_cells(name: &str, quartiles: Option<Quartiles>, decimals: usize) -> Row {
    let estimates = quartiles.into_iter().flat_map(|quartiles| {
        let ends = quartiles.interval.into_iter().flatten();
        [quartiles.lower, quartiles.median, quartiles.upper]
            .into_iter()
            .chain(ends)
    });
    let mut cells = estimates.map(|estimate| estimate.show(|value| format!("{value:.decimals$}")));
    ["q1", "median", "q3", "low", "high"]
        .map(|part| (format!("{name}_{part}"), cells.next().unwrap_or_default()))
        .into()
}
