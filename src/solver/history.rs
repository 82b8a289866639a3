//! The clauses and lines as the caller gave them, over the engine's variables.
//!
//! New ones wait here until the next call, so the last model can still be read. Old ones stay, to check models against
//! and to propagate on. Those that a unit clause satisfies are dropped, so a retired clause leaves only its unit.

use super::variables::Variables;
use crate::cnf::{Constraints, Formula, Line, Lit, LitMap, Model};
use crate::engine::cdcl::{Cdcl, Options};

#[derive(Default)]
pub(super) struct History {
    pub(super) clauses: Formula,
    lines: Vec<Line>,
    /// The literals of the lines, and roughly those of their encodings.
    line_literals: usize,
    encoding_size: u64,
    /// How many clauses and lines the engine has.
    loaded: Loaded,
    /// The literals that the last pruning left.
    kept: usize,
    /// A second engine, which never simplifies, with its names for the variables.
    plain: Option<Box<(Cdcl, Variables, Loaded)>>,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Loaded {
    clauses: usize,
    lines: usize,
}

impl History {
    pub(super) fn add_line(&mut self, line: Line) {
        self.line_literals += line.lits.len();
        self.encoding_size += line.encoding_size();
        self.lines.push(line);
    }

    fn all(&self) -> Loaded {
        Loaded {
            clauses: self.clauses.clause_count(),
            lines: self.lines.len(),
        }
    }

    /// Gives the engine the new clauses and lines, and tells whether there were any.
    pub(super) fn load(&mut self, engine: &mut Cdcl) -> bool {
        let (is_any, mut has_unit) = (self.loaded != self.all(), false);
        for index in self.loaded.clauses..self.clauses.clause_count() {
            let clause = self.clauses.clause(index);
            engine.add_clause(clause);
            has_unit |= clause.len() == 1;
        }
        if has_unit && self.clauses.literal_count() > 2 * self.kept {
            self.prune();
        }
        for line in &self.lines[self.loaded.lines..] {
            engine.add_line(line, false);
        }
        self.loaded = self.all();
        is_any
    }

    /// Roughly the literals of a [`History::question`].
    pub(super) fn size(&self) -> u64 {
        self.clauses.literal_count() as u64 + self.encoding_size
    }

    /// The clauses, the lines and the `assumptions`, as one formula.
    pub(super) fn question(&self, assumptions: &[Lit]) -> Option<Formula> {
        let named = self.lines.iter().flat_map(|line| &line.lits).max();
        let mut formula = self
            .clauses
            .renamed(named.map_or(0, |lit| lit.var().index() + 1), |lit| lit);
        formula.add_clauses(assumptions.chunks(1));
        Constraints::of(self.lines.clone()).encode(formula).ok()
    }

    fn prune(&mut self) {
        let mut is_unit = LitMap::new(self.clauses.variable_count(), false);
        for clause in self.clauses.clauses() {
            if let &[unit] = clause {
                is_unit[unit] = true;
            }
        }
        let is_needed =
            |clause: &&[Lit]| clause.len() == 1 || !clause.iter().any(|&lit| is_unit[lit]);
        self.clauses = self.clauses.clauses().filter(is_needed).collect();
        self.kept = self.clauses.literal_count();
        self.plain = None;
    }

    /// Whether `model` satisfies the clauses and lines that the engine has.
    pub(super) fn is_satisfied_by(&self, model: &Model) -> bool {
        self.clauses
            .clauses()
            .take(self.loaded.clauses)
            .all(|clause| model.satisfies(clause))
            && self.lines[..self.loaded.lines]
                .iter()
                .all(|line| line.is_met(|lit| model.holds(lit)))
    }

    /// As [`Cdcl::propagate`], on the clauses as given and the encodings of the lines.
    pub(super) fn propagate(&mut self, assumptions: &[Lit]) -> Result<Vec<Lit>, Vec<Lit>> {
        let all = self.all();
        let options = Options {
            matrix: false,
            sums: false,
            ..Options::DEFAULT
        };
        let new = || {
            Box::new((
                Cdcl::empty(options, 0),
                Variables::default(),
                Loaded::default(),
            ))
        };
        let (plain, names, loaded) = &mut **self.plain.get_or_insert_with(new);
        let mut named = |lits: &[Lit], plain: &mut Cdcl| {
            Vec::from_iter(lits.iter().map(|&lit| names.find_or_add(lit, plain)))
        };
        for index in loaded.clauses..all.clauses {
            let clause = named(self.clauses.clause(index), plain);
            plain.add_clause(&clause);
        }
        for line in &self.lines[std::mem::replace(loaded, all).lines..] {
            let lits = named(&line.lits, plain);
            plain.add_line(
                &Line {
                    lits,
                    ..line.clone()
                },
                false,
            );
        }
        let assumptions = named(assumptions, plain);
        let known = |lits| names.all_to_caller(lits);
        plain.propagate(&assumptions).map(known).map_err(known)
    }

    pub(super) fn bytes(&self) -> usize {
        /// Here and in the engine's theories.
        const BYTES_PER_LINE_LITERAL: usize = 48;
        self.clauses.bytes()
            + BYTES_PER_LINE_LITERAL * self.line_literals
            + self.plain.as_ref().map_or(0, |plain| plain.0.bytes())
    }
}
