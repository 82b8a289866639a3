//! A knowledge base that keeps one solver, and what that has learned, from question to question.
//!
//! A question adds only definitions, which constrain nothing, and assumes its query false for one search.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::tseitin::Encoder;
use super::{Expr, ParseError, Sentence, Symbols};
use crate::cnf::{Formula, Lit, Var};
use crate::engine::Interrupt;
use crate::race::Verdict;
use crate::solver::Solver;

/// Sentences that are taken as true, and whatever follows from them.
///
/// Start with [`KnowledgeBase::new`], or parse a text that has a [`Sentence`] on each line. There, `#` starts a
/// comment, and a line break inside brackets does not end the sentence.
#[derive(Default)]
pub struct KnowledgeBase {
    solver: Solver,
    encoder: Encoder,
    /// The solver's variable for each symbol that has been told or asked about.
    variables: FxHashMap<Arc<str>, Var>,
    /// Whether a search has found a model of all that has been told.
    has_model: bool,
}

/// Whether a knowledge base entails a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// It does: the knowledge base has models, and the sentence is true in all of them.
    Yes,
    /// It does, but only as it entails everything: the knowledge base contradicts itself.
    Inconsistent,
    /// It does not: in this counterexample the knowledge base is true and the sentence false.
    No(Assignment),
    /// The time limit or an interrupt came first.
    Unknown,
}

impl Answer {
    /// Whether the answer is [`Answer::Yes`] or [`Answer::Inconsistent`].
    pub fn is_entailed(&self) -> bool {
        matches!(self, Self::Yes | Self::Inconsistent)
    }
}

/// Truth values by name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assignment(BTreeMap<Arc<str>, bool>);

impl Assignment {
    /// The value of the symbol, or `None` if the knowledge base has never met it.
    pub fn value(&self, symbol: &str) -> Option<bool> {
        self.0.get(&*Symbols::normal_spelling(symbol)).copied()
    }

    /// Each symbol with its value, sorted by name.
    pub fn iter(&self) -> impl Iterator<Item = (&str, bool)> {
        self.0.iter().map(|(name, &value)| (&**name, value))
    }
}

impl KnowledgeBase {
    /// A knowledge base that knows nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets each search take this long before the answer is [`Answer::Unknown`]. A question takes one or two.
    pub fn set_time_limit(&mut self, limit: Option<Duration>) {
        self.solver.set_time_limit(limit);
    }

    /// Makes the answer [`Answer::Unknown`] once `interrupt` is raised.
    pub fn set_interrupt(&mut self, interrupt: Interrupt) {
        self.solver.set_interrupt(interrupt);
    }

    /// Takes `sentence` as true from now on.
    pub fn tell(&mut self, sentence: &Sentence) {
        let variables = self.variables_of(&sentence.symbols);
        self.assert(&renamed(&sentence.expr, &variables));
    }

    /// Whether `query` follows from all that has been told.
    pub fn ask(&mut self, query: &Sentence) -> Answer {
        let variables = self.variables_of(&query.symbols);
        let denial = self
            .encoder
            .literal((&renamed(&query.expr, &variables), false));
        match self.solve(&[denial]) {
            Verdict::Satisfiable(model) => {
                let values = self
                    .variables
                    .iter()
                    .map(|(name, &var)| (name.clone(), model.value(var)));
                Answer::No(Assignment(values.collect()))
            }
            Verdict::Unknown => Answer::Unknown,
            Verdict::Unsatisfiable if self.has_model => Answer::Yes,
            Verdict::Unsatisfiable => match self.solve(&[]) {
                Verdict::Satisfiable(_) => Answer::Yes,
                Verdict::Unsatisfiable => Answer::Inconsistent,
                Verdict::Unknown => Answer::Unknown,
            },
        }
    }

    fn assert(&mut self, expr: &Expr) {
        self.encoder.assert((expr, true), None);
        self.has_model = false;
    }

    fn solve(&mut self, assumptions: &[Lit]) -> Verdict {
        let no_clauses = Formula::with_variables(self.encoder.clauses.variable_count());
        self.solver
            .add_formula(&std::mem::replace(&mut self.encoder.clauses, no_clauses));
        let verdict = self.solver.solve_assuming(assumptions);
        self.has_model |= matches!(verdict, Verdict::Satisfiable(_));
        verdict
    }

    fn variables_of(&mut self, symbols: &Symbols) -> Vec<Var> {
        let variable = |name: &str| {
            *self
                .variables
                .entry(name.into())
                .or_insert_with(|| self.encoder.clauses.add_variable().var())
        };
        symbols.names().map(variable).collect()
    }
}

fn renamed(expr: &Expr, variables: &[Var]) -> Expr {
    match expr {
        Expr::Symbol(var) => Expr::Symbol(variables[var.index()]),
        _ => expr.map_operands(|operand| renamed(operand, variables)),
    }
}

impl FromStr for KnowledgeBase {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let mut symbols = Symbols::default();
        let premises = symbols.parse_knowledge_base(text)?;
        let mut knowledge = Self::new();
        // A new solver numbers the symbols as their table does.
        knowledge.variables_of(&symbols);
        for premise in premises {
            knowledge.assert(&premise.sentence);
        }
        Ok(knowledge)
    }
}

impl fmt::Debug for KnowledgeBase {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("KnowledgeBase")
            .field("symbols", &self.variables.len())
            .finish_non_exhaustive()
    }
}
