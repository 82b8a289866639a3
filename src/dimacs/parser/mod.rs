//! The grammar of DIMACS CNF and iCNF, with everything that is tolerated around it.
//!
//! This is the careful path, which takes one token at a time and decides every doubtful case. Between its tokens,
//! [`read_plain`] takes whole runs of ordinary literals.

mod extensions;
mod header;
mod weights;

use std::io::Read;

use super::arena::Arena;
use super::plain::read_plain;
use super::problem::{Format, Problem, ReadError, Warning, shown};
use super::{Counting, Input, Wants};
use crate::cnf::{Constraints, Line, Lit, TooLarge, Var};
use crate::io::{LONGEST_TOKEN, Scanner};
use header::{Dialect, Header, header, number};

/// After this many lines of prose, we stop hoping for a header.
const LONGEST_TITLE: usize = 100;

/// The fast lane gets this many bytes at a time, which bounds the spare room that the arena must keep for it.
const PLAIN_STRIDE: usize = 1 << 13;

struct Parser<'a> {
    scanner: Scanner<'a>,
    header: Header,
    arena: Arena,
    constraints: Vec<Line>,
    /// The lines that they came from. An equality gives two.
    constraint_lines: usize,
    counting: Counting,
    wants: Wants,
    weights: Vec<Option<u64>>,
    /// The group of each clause so far, or its line if those are wanted; `None` if there is neither.
    groups: Option<Vec<usize>>,
    /// In iCNF, the cubes once the first has begun.
    cubes: Option<Arena>,
    /// A complaint about each line so far that was no clause. They were a title if a header follows.
    prose: Vec<ReadError>,
    /// The line of the first token that is neither a comment nor the header.
    first_line: Option<u64>,
    warnings: Vec<Warning>,
}

pub(super) fn parse(text: &mut dyn Read, wants: Wants) -> Result<Input, ReadError> {
    let mut parser = Parser {
        scanner: Scanner::new(text),
        header: Header::default(),
        arena: Arena::new(),
        constraints: Vec::new(),
        constraint_lines: 0,
        counting: Counting::default(),
        wants,
        weights: Vec::new(),
        groups: wants.lines.then(Vec::new),
        cubes: None,
        prose: Vec::new(),
        first_line: None,
        warnings: Vec::new(),
    };
    while parser.step()? {}
    parser.finish()
}

impl Parser<'_> {
    /// Reads at least one token, and tells whether the formula goes on.
    fn step(&mut self) -> Result<bool, ReadError> {
        if !self.awaits_header()
            && self.cubes.is_none()
            && self.groups.is_none()
            && !self.wants.weights
        {
            let text = self.scanner.unread();
            let text = &text[..text.len().min(PLAIN_STRIDE)];
            self.arena.reserve(text.len() / 2 + 1)?;
            let bytes = read_plain(text, &mut self.arena);
            self.scanner.consume(bytes);
        }
        let length = self.scanner.seek_token()?;
        match self.scanner.unread()[..length] {
            [] => return Ok(false),
            // A word that merely begins with `c` must not swallow the rest of a clause.
            [b'c' | b'C', ..]
                if length == 1 || self.scanner.starts_line() || !self.arena.has_open_clause() =>
            {
                self.read_comment(length)?;
            }
            [b'p' | b'P'] => self.read_header()?,
            [b'%', ..] if !self.awaits_header() && self.scanner.starts_line() => {
                self.close_last_clause()?;
                self.read_trailer()?;
                return Ok(false);
            }
            [b'a' | b'A'] if self.header.dialect == Dialect::Incremental => self.read_cube()?,
            _ if self.cubes.is_some() => return Err(self.here(Problem::ClauseAfterCube)),
            _ => {
                self.first_line.get_or_insert_with(|| self.scanner.line());
                if let Err(error) = self.read_item(length) {
                    self.note_prose(error)?;
                }
                if !self.prose.is_empty() && !self.awaits_header() {
                    return Err(self.prose.swap_remove(0));
                }
            }
        }
        Ok(true)
    }

    /// Whether all text so far could be a title.
    fn awaits_header(&self) -> bool {
        self.header.dialect == Dialect::Undeclared && self.closed_lines() == 0
    }

    /// What a header counts.
    fn closed_lines(&self) -> usize {
        self.arena.closed_clauses() + self.constraint_lines
    }

    fn here(&self, problem: Problem) -> ReadError {
        ReadError {
            line: Some(self.scanner.line()),
            problem,
        }
    }

    /// Consumes the token of this length as a literal, or as the `0` that closes a clause.
    fn read_literal(&mut self, length: usize) -> Result<Option<Lit>, ReadError> {
        let touches_comment = matches!(self.scanner.unread()[..length], [b'0', b'c' | b'C', ..]);
        let length = if touches_comment { 1 } else { length };
        let token = &self.scanner.unread()[..length];
        let negative = token[0] == b'-';
        let lit = match number(&token[usize::from(negative || token[0] == b'+')..]) {
            Some(0) if !negative && length < LONGEST_TOKEN => None,
            Some(number) if number > Var::LIMIT as u64 => {
                return Err(self.here(Problem::TooManyVariables(shown(token))));
            }
            Some(number @ 1..) if length < LONGEST_TOKEN => {
                Some(Var::new(number as usize - 1).lit(!negative))
            }
            _ => {
                let format = Format::of_token(
                    token,
                    self.scanner.starts_line(),
                    self.header.dialect != Dialect::Undeclared,
                );
                return Err(self.here(match format {
                    Some(format) => Problem::Foreign(format),
                    None if length == LONGEST_TOKEN => Problem::LongToken(shown(token)),
                    None => Problem::NoLiteral(shown(token)),
                }));
            }
        };
        self.scanner.consume(length);
        Ok(lit)
    }

    /// Reads the constraint or the literal that starts with a token of this length.
    fn read_item(&mut self, length: usize) -> Result<(), ReadError> {
        if self.read_constraint(length)? {
            self.constraint_lines += 1;
            return Ok(());
        }
        if self.read_weight(length)? {
            return Ok(());
        }
        if let Some(groups) = &mut self.groups
            && groups.len() == self.arena.closed_clauses()
        {
            let line = self.scanner.line() as usize;
            if self.header.dialect == Dialect::Groups {
                let token = &self.scanner.unread()[..length];
                let digits = token
                    .strip_prefix(b"{")
                    .and_then(|rest| rest.strip_suffix(b"}"));
                let Some(group) = digits
                    .and_then(number)
                    .filter(|&group| group <= Var::LIMIT as u64)
                else {
                    return Err(self.here(Problem::NoGroup(shown(token))));
                };
                groups.push(if self.wants.lines {
                    line
                } else {
                    group as usize
                });
                self.scanner.consume(length);
                return Ok(());
            }
            groups.push(line);
        }
        let lit = self.read_literal(length)?;
        Ok(self.arena.push(lit)?)
    }

    /// Skips a line that is no clause, if it may yet turn out to be a title.
    fn note_prose(&mut self, error: ReadError) -> Result<(), ReadError> {
        let is_prose = matches!(
            error.problem,
            Problem::NoLiteral(_)
                | Problem::NoWeight(_)
                | Problem::LongToken(_)
                | Problem::TooManyVariables(_)
                | Problem::Foreign(_)
        );
        let is_data = matches!(
            error.problem,
            Problem::Foreign(Format::Binary | Format::Zip)
        );
        if !self.awaits_header() || !is_prose || is_data {
            return Err(error);
        }
        self.prose.push(error);
        if self.prose.len() > LONGEST_TITLE {
            return Err(self.prose.swap_remove(0));
        }
        Ok(self.scanner.skip_line()?)
    }

    fn read_header(&mut self) -> Result<(), ReadError> {
        if !self.awaits_header() {
            let problem = if self.header.dialect == Dialect::Undeclared {
                Problem::LateHeader
            } else {
                Problem::SecondHeader
            };
            return Err(self.here(problem));
        }
        let line = self.scanner.line();
        let title = std::mem::take(&mut self.prose);
        if let Some(line) = self.first_line {
            self.warnings.push(Warning::Title { line });
            self.arena = Arena::new();
            self.groups = self.wants.lines.then(Vec::new);
            self.weights.clear();
        }
        self.scanner.consume(1);
        let mut words = Vec::new();
        while let Some(word) = self.scanner.word_on_line()? {
            if word[0] == b'c' && words.len() > 2 || word == b"c" || words.len() > 4 {
                self.scanner.skip_line()?;
                break;
            }
            words.push(word);
        }
        let at_header = |problem| ReadError {
            line: Some(line),
            problem,
        };
        self.header = header(&words).map_err(at_header)?;
        let dialect = self.header.dialect;
        if dialect == Dialect::Weighted && !self.wants.weights {
            return Err(at_header(Problem::Foreign(Format::Weighted)));
        }
        let is_constraint =
            |error: &ReadError| matches!(error.problem, Problem::Foreign(Format::Cardinality));
        if !matches!(dialect, Dialect::Plain | Dialect::Incremental)
            && title.iter().any(is_constraint)
        {
            return Err(at_header(Problem::LateHeader));
        }
        if dialect == Dialect::Groups {
            self.groups = Some(Vec::new());
        } else {
            self.counting.is_projected |= words.get(3).is_some_and(|shown| number(shown) > Some(0));
        }
        self.arena.expected_clauses = usize::try_from(self.header.clauses).unwrap_or(usize::MAX);
        Ok(())
    }

    fn read_cube(&mut self) -> Result<(), ReadError> {
        if self.arena.has_open_clause() {
            return Err(self.here(Problem::UnclosedCube));
        }
        self.scanner.consume(1);
        loop {
            let length = self.scanner.seek_token()?;
            if matches!(self.scanner.unread()[..length], [] | [b'a' | b'A']) {
                return Err(self.here(Problem::UnclosedCube));
            }
            let lit = self.read_literal(length)?;
            self.cubes.get_or_insert_with(Arena::new).push(lit)?;
            if lit.is_none() {
                return Ok(());
            }
        }
    }

    /// Reads on from SATLIB's `%` to the end, so that a second formula or a bad checksum does not go unnoticed.
    fn read_trailer(&mut self) -> Result<(), ReadError> {
        self.scanner.skip_line()?;
        let (mut first_text, mut first_clause) = (None, None);
        loop {
            let length = self.scanner.seek_token()?;
            match self.scanner.unread()[..length] {
                [] => break,
                [b'0'] | [b'0', b'c' | b'C', ..] => self.scanner.consume(1),
                [b'p' | b'P'] => return Err(self.here(Problem::SecondHeader)),
                [b'c' | b'C' | b'%', ..] => self.scanner.skip_line()?,
                [b'-' | b'+', b'0'..=b'9', ..]
                | [b'0'..=b'9', ..]
                | [b'x' | b'X' | b'k' | b'K' | b'w' | b'W']
                | [b'x' | b'X', b'-' | b'+' | b'0'..=b'9', ..] => {
                    first_clause.get_or_insert_with(|| self.scanner.line());
                    self.scanner.skip_line()?;
                }
                _ => {
                    first_text.get_or_insert_with(|| self.scanner.line());
                    self.scanner.skip_line()?;
                }
            }
        }
        self.warnings
            .extend(first_clause.map(|line| Warning::ClauseInTrailer { line }));
        self.warnings
            .extend(first_text.map(|line| Warning::Trailer { line }));
        Ok(())
    }

    fn finish(mut self) -> Result<Input, ReadError> {
        if !self.prose.is_empty() {
            return Err(self.prose.swap_remove(0));
        }
        if self.wants.weights
            && (self.constraint_lines > 0
                || matches!(self.header.dialect, Dialect::Incremental | Dialect::Groups))
        {
            return Err(Problem::Unweighable.into());
        }
        self.close_last_clause()?;
        let variables = self.compare_with_header()?;
        let list = |cubes: Arena| {
            cubes
                .into_formula(variables)
                .clauses()
                .map(<[Lit]>::to_vec)
                .collect()
        };
        let cubes = (self.header.dialect == Dialect::Incremental)
            .then(|| self.cubes.map_or_else(Vec::new, list));
        let mut formula = self.arena.into_formula(variables);
        let is_undeclared = self.header.dialect == Dialect::Undeclared && !self.wants.weights;
        if is_undeclared && self.constraints.is_empty() && weights::seems_weighted(&formula) {
            return Err(Problem::SeemsWeighted.into());
        }
        if !self.constraints.is_empty() {
            formula = Constraints::of(self.constraints)
                .encode(formula)
                .map_err(|TooLarge| Problem::EncodingTooLarge)?;
        }
        Ok(Input {
            formula,
            counting: self.counting,
            groups: self.groups,
            weights: self.weights,
            warnings: self.warnings,
            cubes,
        })
    }

    fn close_last_clause(&mut self) -> Result<(), ReadError> {
        if self.arena.has_open_clause() || self.has_open_weight() {
            self.tolerate_unclosed()?;
            self.arena.push(None)?;
        }
        Ok(())
    }

    /// The text ends inside a clause or a constraint, which is a slip if it was to be the last and its line is whole.
    fn tolerate_unclosed(&mut self) -> Result<(), ReadError> {
        let (clause, declared) = (self.closed_lines() + 1, self.header.clauses);
        if (clause as u64) < declared {
            return Err(self.here(Problem::CutOff { clause, declared }));
        }
        self.warnings.push(if self.scanner.starts_line() {
            Warning::Unclosed { clause }
        } else {
            Warning::Touching
        });
        Ok(())
    }

    /// Warns where the header and the clauses disagree, and returns the number of variables.
    fn compare_with_header(&mut self) -> Result<usize, Problem> {
        let named = self.constraints.iter().flat_map(|line| &line.lits);
        let used = named.fold(self.arena.variables, |used, lit| {
            used.max(lit.var().index() + 1)
        });
        let xors = self.constraints.iter().filter(|line| line.bound.is_none());
        let found = self.closed_lines();
        let Header {
            dialect,
            variables,
            clauses,
            ..
        } = self.header;
        match dialect {
            Dialect::Undeclared if self.wants.weights => Ok(used),
            Dialect::Undeclared if found == 0 => Err(Problem::Empty),
            Dialect::Undeclared => {
                self.warnings.push(Warning::NoHeader {
                    variables: used,
                    clauses: found,
                });
                Ok(used)
            }
            Dialect::Incremental => {
                Ok(used.max(self.cubes.as_ref().map_or(0, |cubes| cubes.variables)))
            }
            _ => {
                if used > variables {
                    self.warnings.push(Warning::VariableCount {
                        declared: variables,
                        found: used,
                    });
                }
                if found as u64 > clauses && self.arena.has_empty_clause() {
                    self.warnings.push(Warning::StrayZero { declared: clauses });
                }
                // Tools that append XORs to a formula do not all count them in its header.
                if ![found, found - xors.count()]
                    .map(|count| count as u64)
                    .contains(&clauses)
                {
                    self.warnings.push(Warning::ClauseCount {
                        declared: clauses,
                        found,
                    });
                }
                Ok(used.max(variables))
            }
        }
    }
}
