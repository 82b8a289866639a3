//! `runs.csv`, as `compare` and `bench` both store it: a header, and a line for each run that ends in its format.
//!
//! Format 2 only added columns, so a line of format 1 is read with their defaults.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::io::{Failure, printable};

pub(crate) const RUNS: &str = "runs.csv";
pub(super) const FORMAT: u32 = 2;

/// The family that holds the formulas of all others.
pub(super) const ALL_FAMILIES: &str = "(all)";

/// A cell of text from outside. It has no control characters, and is stored behind an apostrophe if a spreadsheet
/// would take it for a formula.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "String", from = "String")]
pub(crate) struct Text(Arc<str>);

impl Text {
    pub(crate) fn new(text: impl fmt::Display) -> Self {
        Self(printable(&text.to_string()).into())
    }

    /// The family of the formula with this path, which is its folder.
    pub(super) fn family(&self) -> &str {
        let folder = Path::new(&**self).parent().and_then(Path::to_str);
        folder.filter(|folder| !folder.is_empty()).unwrap_or(".")
    }
}

impl std::ops::Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Text {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self)
    }
}

impl From<Text> for String {
    fn from(Text(text): Text) -> Self {
        let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '\'']);
        format!("{}{text}", if is_formula { "'" } else { "" })
    }
}

impl From<String> for Text {
    fn from(cell: String) -> Self {
        Self::new(cell.strip_prefix('\'').unwrap_or(&cell))
    }
}

pub(crate) fn to_csv(rows: impl IntoIterator<Item: Serialize>, has_header: bool) -> Vec<u8> {
    let mut table = csv::WriterBuilder::new()
        .has_headers(has_header)
        .from_writer(Vec::new());
    for row in rows {
        table
            .serialize(row)
            .expect("rows are flat, and of one length");
    }
    table.into_inner().expect("a vector takes every write")
}

/// The rows of a table whose header starts with `columns`. A last line that a crash has torn is left out.
pub(crate) fn from_csv<T: DeserializeOwned>(
    bytes: &[u8],
    columns: &str,
) -> Result<Vec<T>, Failure> {
    let mut table = csv::Reader::from_reader(bytes);
    let header = table.headers()?.clone();
    if !Vec::from_iter(&header).join(",").starts_with(columns) && !bytes.is_empty() {
        return Err("it is not a table of this command; choose another folder".into());
    }
    let rows = table.records().map(|line| {
        let line = line?;
        match line.iter().next_back().unwrap_or_default() {
            "1" | "2" => Ok(line.deserialize(Some(&header))?),
            other => Err(
                format!("it has format {other:?}, and this version reads 1 and {FORMAT}").into(),
            ),
        }
    });
    let mut rows = Vec::from_iter(rows);
    rows.pop_if(|last| last.is_err() && !bytes.ends_with(b"\n"));
    rows.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_never_a_formula_and_reads_back() {
        for (text, cell) in [
            ("=1+1", "'=1+1"),
            (" @x", "' @x"),
            ("'q", "''q"),
            ("a\nb", "a\\nb"),
            ("a=b", "a=b"),
        ] {
            assert_eq!(String::from(Text::new(text)), cell);
            assert_eq!(Text::from(cell.to_owned()), Text::new(text));
        }
    }

    #[test]
    fn only_a_torn_last_line_is_forgiven() {
        let count = |text: &str| {
            from_csv::<(String, u32)>(text.as_bytes(), "a,")
                .map(|rows| rows.len())
                .map_err(|error| error.to_string())
        };
        let whole = "a,format\nx,1\n\"y,z\",2";
        for length in "a,format\nx,1".len()..whole.len() {
            assert_eq!(count(&whole[..length]), Ok(1));
        }
        assert_eq!(count(whole), Ok(2));
        assert_eq!(count("\u{feff}a,format\r\nx,1\r\n"), Ok(1));
        assert!(count("a,format\nx\ny,1\n").unwrap_err().contains("line: 2"));
        assert!(
            count("a,format\nx,3\n")
                .unwrap_err()
                .contains("format \"3\"")
        );
        assert!(count("b,format\n").unwrap_err().contains("not a table"));
    }
}
