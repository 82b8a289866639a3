//! The ways to decide a [`Question`]. Each finds it entailed, finds a countermodel, or says why it can do neither.

mod chaining;
mod deduction;
mod engines;
mod listing;
mod premises;
mod reply;
mod resolution;

pub(crate) use chaining::and_or_graph;
pub(crate) use engines::STOPPED;

use super::normal::GROWTH_LIMIT;
use super::question::Kind;
use super::table::Rows;
use super::{Premise, Question};
use crate::cnf::Model;
use crate::race::{Race, RaceError};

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

#[derive(Debug)]
pub(super) enum Finding {
    Entailed,
    /// Makes the premises true and the query false.
    Countermodel(Model),
    /// With the reason.
    Unknown(String),
}

#[derive(Debug)]
pub(super) struct Report {
    pub(super) finding: Finding,
    /// Whole lines, or nothing.
    pub(super) explanation: String,
    /// Whether the premises alone have a model, if that is known.
    pub(super) consistent: Option<bool>,
}

impl Report {
    fn new(finding: Finding) -> Self {
        Self::explained(finding, None)
    }

    fn explained(finding: Finding, explanation: Option<String>) -> Self {
        Self {
            finding,
            explanation: explanation.unwrap_or_default(),
            consistent: None,
        }
    }

    fn beyond_method(reason: impl std::fmt::Display) -> Self {
        Self::new(Finding::Unknown(format!("{reason}; use --method sat")))
    }

    fn too_many_clauses() -> Self {
        Self::beyond_method(format_args!(
            "the way to the CNF outgrows the input by more than the limit of {GROWTH_LIMIT} literals"
        ))
    }
}

impl Method {
    pub(super) fn decide(
        self,
        question: &Question,
        explain: bool,
        race: &Race,
    ) -> Result<Report, RaceError> {
        Ok(match self {
            Self::Sat => engines::by_race(question, explain, race)?,
            Self::Table => by_table(question, explain),
            Self::Dpll => engines::by_dpll(question, explain, race)?,
            Self::Walksat => engines::by_walksat(question, race)?,
            Self::Resolution => resolution::decide(question, explain),
            Self::Forward | Self::Backward => chaining::decide(question, self, explain),
            Self::Deduction => deduction::decide(question, explain),
        })
    }
}

fn by_table(question: &Question, explain: bool) -> Report {
    match Rows::new(&question.symbols) {
        Ok(rows) => {
            let finding = rows
                .find(question.denial())
                .map_or(Finding::Entailed, Finding::Countermodel);
            Report::explained(finding, explain.then(|| printed_table(question)))
        }
        Err(too_many) => Report::beyond_method(too_many),
    }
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
