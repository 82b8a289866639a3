//! Truth tables, evaluated 64 rows at a time.
//!
//! Rows count in binary from all false, with the first symbol as the highest digit. So within a word of rows the last
//! six symbols follow fixed patterns, and every other symbol is constant.

use super::inspect::spread;
use super::{Expr, Symbols};
use crate::cnf::{Model, Var};

/// The most symbols whose rows are searched: a quarter of a million words.
const SEARCH_LIMIT: usize = 24;
/// The most symbols whose rows are printed: a few megabytes.
const PRINT_LIMIT: usize = 16;
/// A sentence that takes more characters than this does not head its own column.
const HEADING_LENGTH: usize = 60;

/// Bit `row` of `DIGITS[n]` is binary digit `n` of `row`.
const DIGITS: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

/// All assignments of the symbols.
pub(super) struct Rows {
    order: Vec<Var>,
    /// For each symbol, the digit of the row's number that is its value.
    digits: Vec<usize>,
}

impl Rows {
    pub(super) fn new(symbols: &Symbols) -> Result<Self, String> {
        Self::within(symbols, SEARCH_LIMIT, "searched")
    }

    fn within(symbols: &Symbols, limit: usize, verb: &str) -> Result<Self, String> {
        let count = symbols.count();
        if count > limit {
            return Err(format!(
                "a truth table is {verb} for at most {limit} symbols, and there are {count}"
            ));
        }
        let order = symbols.order();
        let mut digits = vec![0; order.len()];
        for (digit, var) in order.iter().rev().enumerate() {
            digits[var.index()] = digit;
        }
        Ok(Self { order, digits })
    }

    fn count(&self) -> usize {
        1 << self.order.len()
    }

    /// The first row in which each sentence has the value beside it.
    pub(super) fn find<'a>(
        &self,
        wanted: impl Iterator<Item = (&'a Expr, bool)> + Clone,
    ) -> Option<Model> {
        // With fewer than 64 rows the word repeats them, so its first match is a true row.
        let row = (0..self.count().div_ceil(64)).find_map(|word| {
            let narrow = |rows: u64, (expr, value): (&Expr, bool)| {
                Some(rows & (self.evaluate(expr, word) ^ spread(!value))).filter(|&rows| rows != 0)
            };
            wanted
                .clone()
                .try_fold(u64::MAX, narrow)
                .map(|rows| 64 * word + rows.trailing_zeros() as usize)
        })?;
        Some(Model::from_fn(self.order.len(), |var| self.value(var, row)))
    }

    fn value(&self, var: Var, row: usize) -> bool {
        row >> self.digits[var.index()] & 1 == 1
    }

    fn evaluate(&self, expr: &Expr, word: usize) -> u64 {
        let constant = |var| spread(self.value(var, 64 * word));
        expr.evaluate(&|var| {
            DIGITS
                .get(self.digits[var.index()])
                .copied()
                .unwrap_or_else(|| constant(var))
        })
    }
}

impl Symbols {
    /// What heads the column of a sentence: the sentence itself or, if that is long, `title`.
    pub(crate) fn heading(&self, expr: &Expr, title: &str) -> String {
        let text = self.show(expr);
        if text.chars().count() <= HEADING_LENGTH {
            text
        } else {
            title.to_owned()
        }
    }

    /// A column for each symbol, then one for each sentence, under its heading.
    pub(crate) fn truth_table(&self, columns: &[(String, &Expr)]) -> Result<String, String> {
        let rows = Rows::within(self, PRINT_LIMIT, "printed")?;
        let names = rows.order.iter().map(|&var| self.name(var));
        let headings = Vec::from_iter(names.chain(columns.iter().map(|(title, _)| &**title)));
        let line = |cells: &[&str]| {
            let mut line = String::new();
            for (index, (cell, heading)) in cells.iter().zip(&headings).enumerate() {
                if index >= self.count().max(1) {
                    line += ": ";
                }
                line += cell;
                line += &" ".repeat(1 + heading.chars().count() - cell.chars().count());
            }
            line.trim_end().to_owned() + "\n"
        };
        let mut text = line(&headings);
        for word in 0..rows.count().div_ceil(64) {
            let results = Vec::from_iter(columns.iter().map(|(_, expr)| rows.evaluate(expr, word)));
            for bit in 0..rows.count().min(64) {
                let inputs = rows
                    .order
                    .iter()
                    .map(|&var| rows.value(var, 64 * word + bit));
                let values = inputs.chain(results.iter().map(|result| result >> bit & 1 == 1));
                text += &line(&Vec::from_iter(
                    values.map(|value| if value { "T" } else { "F" }),
                ));
            }
        }
        Ok(text)
    }
}
