//! Truth tables, evaluated 64 rows at a time.
//!
//! Rows count in binary from all false, with the first symbol as the highest digit. So within a word of rows the last
//! six symbols follow fixed patterns, and every other symbol is constant.

use super::{Expr, Question, Symbols};
use crate::bits::mask;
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
struct Rows {
    count: usize,
    /// For each symbol, the digit of the row's number that is its value.
    digits: Vec<usize>,
}

impl Rows {
    fn new(symbols: &Symbols, limit: usize, verb: &str) -> Result<Self, String> {
        let count = symbols.count();
        if count > limit {
            return Err(format!(
                "a truth table is {verb} for at most {limit} symbols, and there are {count}"
            ));
        }
        let mut digits = vec![0; count];
        for (digit, var) in symbols.order().iter().rev().enumerate() {
            digits[var.index()] = digit;
        }
        Ok(Self {
            count: 1 << count,
            digits,
        })
    }

    /// The values of `var` in the 64 rows from `first` on.
    fn column(&self, var: Var, first: usize) -> u64 {
        let digit = self.digits[var.index()];
        *DIGITS.get(digit).unwrap_or(&mask(first >> digit & 1 == 1))
    }

    fn evaluate(&self, expr: &Expr, first: usize) -> u64 {
        expr.evaluate(&|var| self.column(var, first))
    }
}

impl Question {
    /// The first row in which the premises hold and the query fails.
    pub(super) fn first_counterexample(&self) -> Result<Option<Model>, String> {
        let rows = Rows::new(&self.symbols, SEARCH_LIMIT, "searched")?;
        // With fewer than 64 rows the word repeats them, so its first match is a true row.
        for first in (0..rows.count).step_by(64) {
            let mut matches = u64::MAX;
            if self.denial().all(|(expr, value)| {
                matches &= rows.evaluate(expr, first) ^ mask(!value);
                matches != 0
            }) {
                let value = |var| rows.column(var, first) >> matches.trailing_zeros() & 1 == 1;
                return Ok(Some(Model::from_fn(self.symbols.count(), value)));
            }
        }
        Ok(None)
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
        let (rows, order) = (Rows::new(self, PRINT_LIMIT, "printed")?, self.order());
        let names = order.iter().map(|&var| self.name(var));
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
        for first in (0..rows.count).step_by(64) {
            let inputs = order.iter().map(|&var| rows.column(var, first));
            let words = Vec::from_iter(
                inputs.chain(columns.iter().map(|(_, expr)| rows.evaluate(expr, first))),
            );
            for bit in 0..rows.count.min(64) {
                let cell = |word: &u64| if word >> bit & 1 == 1 { "T" } else { "F" };
                text += &line(&Vec::from_iter(words.iter().map(cell)));
            }
        }
        Ok(text)
    }
}
