//! The ways to decide a [`Question`]. Each finds it entailed, finds a countermodel, or says why it can do neither.

mod chaining;
mod deduction;
mod engines;
mod listing;
mod premises;
mod reply;
mod resolution;

pub(crate) use chaining::and_or_graph;

use super::normal::TooLarge;
use super::question::Kind;
use super::{Premise, Question};
use crate::race::{Race, RaceError, Verdict};

/// The reason for no answer after an interrupt.
pub(crate) const STOPPED: &str = "a limit or a signal ended the work";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Method {
    #[default]
    Sat,
    Table,
    Dpll,
    Walksat,
    Resolution,
    Forward,
    Backward,
    Deduction,
}

struct Report {
    /// On the question's denial: a model is a countermodel, and without one the query is entailed.
    verdict: Verdict,
    /// Whole lines.
    explanation: Option<String>,
    /// Whether the premises alone have a model, if that is known.
    consistent: Option<bool>,
}

impl Report {
    fn new(verdict: Verdict, explanation: Option<String>) -> Self {
        Self {
            verdict,
            explanation,
            consistent: None,
        }
    }
}

/// Why a method has no verdict.
#[derive(Debug, thiserror::Error)]
enum Setback {
    #[error("{0}")]
    BeyondMethod(String),
    #[error("the way to the CNF outgrows the input by {0}")]
    TooLarge(#[from] TooLarge),
    #[error(transparent)]
    Race(#[from] RaceError),
}

type Decision = Result<Report, Setback>;

impl Method {
    fn decide(self, question: &Question, explain: bool, race: &Race) -> Decision {
        match self {
            Self::Sat => engines::by_race(question, explain, race),
            Self::Table => by_table(question, explain),
            Self::Dpll => engines::by_dpll(question, explain, race),
            Self::Walksat => engines::by_walksat(question, race),
            Self::Resolution => resolution::decide(question, explain),
            Self::Forward | Self::Backward => chaining::decide(question, self, explain),
            Self::Deduction => deduction::decide(question, explain),
        }
    }
}

fn by_table(question: &Question, explain: bool) -> Decision {
    let row = question
        .first_counterexample()
        .map_err(Setback::BeyondMethod)?;
    let verdict = row.map_or(Verdict::Unsatisfiable, Verdict::Satisfiable);
    Ok(Report::new(
        verdict,
        explain.then(|| printed_table(question)),
    ))
}

fn printed_table(
    Question {
        kind,
        symbols,
        premises,
        query,
    }: &Question,
) -> String {
    let premises = Premise::conjunction(premises.clone());
    let column = |title, expr| (symbols.heading(expr, title), expr);
    let columns = match (kind, query.operands()) {
        (Kind::Entailment, _) => vec![("KB".to_owned(), &premises), column("query", query)],
        (Kind::Satisfiability, _) => vec![column("formula", &premises)],
        (Kind::Equivalence, [first, second]) => {
            vec![column("first", first), column("second", second)]
        }
        _ => vec![column("formula", query)],
    };
    symbols
        .truth_table(&columns)
        .unwrap_or_else(|too_many| format!("The table is left out: {too_many}.\n"))
}
