//! Tables, for the terminal, the page and CSV.
//!
//! A row is a list of cells, each with the title of its column. A title `heading\ntitle` starts a group of columns
//! under that heading. People see only the columns in which something stands.

use super::chart::escaped;
use super::records::{Text, to_csv};

pub(super) type Row = Vec<(String, String)>;

/// A [`Row`] of `title => cell`.
macro_rules! row {
    ($($title:expr => $cell:expr),* $(,)?) => {
        vec![$(($title.to_string(), $cell.to_string())),*]
    };
}
pub(super) use row;

struct Column<'a> {
    heading: &'a str,
    /// The title, then the cells.
    cells: Vec<&'a str>,
    is_numeric: bool,
}

fn columns(rows: &[Row]) -> Vec<Column<'_>> {
    let mut columns = Vec::new();
    for (index, (title, _)) in rows.iter().take(1).flatten().enumerate() {
        let (heading, title) = title.split_once('\n').unwrap_or(("", title));
        let cells = rows
            .iter()
            .map(|row| row.get(index).map_or("", |(_, cell)| cell));
        let mut filled = cells.clone().filter(|cell| !cell.is_empty()).peekable();
        if filled.peek().is_some() {
            columns.push(Column {
                heading,
                is_numeric: filled.all(|cell| {
                    cell == "-" || cell.starts_with(|c| matches!(c, '0'..='9' | '>' | '*'))
                }),
                cells: [title].into_iter().chain(cells).collect(),
            });
        }
    }
    columns
}

pub(super) fn text(rows: &[Row]) -> String {
    let length = |text: &str| text.chars().count();
    let mut lines = vec![String::new(); rows.len() + 2];
    for column in columns(rows) {
        if !column.heading.is_empty() {
            let start = lines.iter().map(|line| length(line) + 1).max().unwrap_or(0);
            for line in &mut lines {
                *line = format!("{line:start$}");
            }
            lines[0] += column.heading;
        }
        let width = column.cells.iter().copied().map(length).max().unwrap_or(0);
        for (line, cell) in lines[1..].iter_mut().zip(column.cells) {
            *line += &if column.is_numeric {
                format!("{cell:>width$}  ")
            } else {
                format!("{cell:<width$}  ")
            };
        }
    }
    let lines = lines
        .iter()
        .map(|line| line.trim_end())
        .filter(|line| !line.is_empty());
    lines.flat_map(|line| [line, "\n"]).collect()
}

pub(super) fn html(rows: &[Row]) -> String {
    let columns = columns(rows);
    let mut html = "<table>\n<tr>".to_owned();
    for group in columns.chunk_by(|_, next| next.heading.is_empty()) {
        html += &format!("<th colspan={}>{}", group.len(), escaped(group[0].heading));
    }
    for line in 0..=rows.len() {
        html += "\n<tr>";
        for column in &columns {
            let tag = if line == 0 { "th" } else { "td" };
            let class = if column.is_numeric { " class=n" } else { "" };
            html += &format!("<{tag}{class}>{}", escaped(column.cells[line]));
        }
    }
    html + "\n</table>"
}

pub(super) fn csv(rows: &[Row]) -> Vec<u8> {
    let titles = rows[0].iter().map(|(title, _)| Text::new(title)).collect();
    let cells = rows
        .iter()
        .map(|row| Vec::from_iter(row.iter().map(|(_, cell)| Text::new(cell))));
    to_csv([titles].into_iter().chain(cells), false)
}

/// A bar that fills `fraction` of eight cells, in eighths of a cell.
pub(super) fn bar(fraction: f64) -> String {
    let eighths = (fraction * 64.0).round() as usize;
    "█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows() -> [Row; 2] {
        [("=<a>", 1, 0.25), ("µµµµµ", 20, 0.0625)]
            .map(|(name, n, part)| row!["name" => name, "unused" => "", "wide one\nn" => n, "bar\n" => bar(part)])
    }

    #[test]
    fn columns_line_up_under_their_headings() {
        let expected =
            "        wide one bar\nname     n\n=<a>     1       ██\nµµµµµ   20       ▌\n";
        assert_eq!(text(&rows()), expected);
    }

    #[test]
    fn cells_stay_text() {
        assert!(html(&rows()).contains("<tr><td>=&lt;a&gt;<td class=n>1<td>██\n"));
        assert!(
            String::from_utf8(csv(&rows()))
                .unwrap()
                .contains("\n'=<a>,,1,██\n")
        );
    }
}
