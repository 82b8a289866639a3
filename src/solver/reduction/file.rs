//! A map as text. After the line `racesat map 1 VARIABLES SHOWN`, a letter opens each list of literals, and 0 closes it:
//! `f` a clause of the original, `k` a variable of the smaller formula and the original's, `s` a clause of the stack.
//! The last word is `end`.

use std::io::{self, Read, Write};

use super::Map;
use crate::cnf::{Formula, Lit, Var};
use crate::dimacs::ClauseWriter;
use crate::io::{Scanner, text};
use crate::sorting::ColdSort;

const FORMAT: usize = 1;

impl Map {
    pub(crate) const SIGNATURE: &str = "racesat map ";

    pub(crate) fn write(&self, mut out: impl Write) -> io::Result<()> {
        let (variables, shown) = (self.original.variable_count(), self.shown_variables);
        writeln!(out, "{}{FORMAT} {variables} {shown}", Self::SIGNATURE)?;
        let mut pairs = Vec::from_iter(
            self.kept
                .iter()
                .map(|(new, old)| [new.positive(), old.positive()]),
        );
        pairs.sort_cold();
        let mut writer = ClauseWriter::new(&mut out);
        writer.lines("f ", self.original.clauses())?;
        writer.lines("k ", pairs.iter().map(|pair| &pair[..]))?;
        writer.lines("s ", self.stack.clauses())?;
        writer.flush()?;
        out.write_all(b"end\n")
    }

    pub(crate) fn read(source: impl Read) -> io::Result<Self> {
        let mut source = text(source)?;
        let mut reader = Reader(Scanner::new(&mut source));
        if !(reader.takes(b"racesat")? && reader.takes(b"map")?) {
            return Err(io::Error::other(
                "this is not a map written by `racesat simplify`",
            ));
        }
        let format: usize = reader.number()?;
        if format != FORMAT {
            let message =
                format!("the map has format {format}, and this version reads format {FORMAT}");
            return Err(io::Error::other(message));
        }
        let (variables, shown_variables) = (reader.number()?, reader.number()?);
        if variables > Var::LIMIT || shown_variables > variables {
            return Err(reader.damage());
        }
        let original = reader.lists(b"f", variables, |_| true)?;
        let pairs = reader.lists(b"k", variables, |pair| pair.len() == 2)?;
        let stack = reader.lists(b"s", variables, |clause| !clause.is_empty())?;
        if !reader.takes(b"end")? || reader.0.seek_token()? > 0 {
            return Err(reader.damage());
        }
        Ok(Self {
            original,
            shown_variables,
            kept: pairs
                .clauses()
                .map(|pair| (pair[0].var(), pair[1].var()))
                .collect(),
            stack,
        })
    }
}

struct Reader<'a>(Scanner<'a>);

impl Reader<'_> {
    fn damage(&self) -> io::Error {
        io::Error::other(format!(
            "line {}: the map is damaged or cut off",
            self.0.line()
        ))
    }

    /// Consumes `word` if it comes next.
    fn takes(&mut self, word: &[u8]) -> io::Result<bool> {
        let length = self.0.seek_token()?;
        let is_there = self.0.unread()[..length].eq_ignore_ascii_case(word);
        self.0.consume(if is_there { length } else { 0 });
        Ok(is_there)
    }

    fn number<N: std::str::FromStr>(&mut self) -> io::Result<N> {
        let length = self.0.seek_token()?;
        let word = str::from_utf8(&self.0.unread()[..length]).ok();
        let number = word.and_then(|word| word.parse().ok());
        self.0.consume(length);
        number.ok_or_else(|| self.damage())
    }

    /// The lists that `letter` opens, from here on.
    fn lists(
        &mut self,
        letter: &[u8],
        variables: usize,
        is_whole: fn(&[Lit]) -> bool,
    ) -> io::Result<Formula> {
        let (mut lists, mut list) = (Formula::with_variables(variables), Vec::new());
        while self.takes(letter)? {
            list.clear();
            while let Some(number) = std::num::NonZero::new(self.number::<i32>()?) {
                let has_room = lists.literal_count() + list.len() < Formula::LITERAL_LIMIT;
                let lit = Lit::from_dimacs(number.get())
                    .filter(|lit| has_room && lit.var().index() < variables);
                list.push(lit.ok_or_else(|| self.damage())?);
            }
            if !is_whole(&list) {
                return Err(self.damage());
            }
            lists.add_clause(&list);
        }
        Ok(lists)
    }
}
