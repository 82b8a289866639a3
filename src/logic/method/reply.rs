//! The answer to a question, in words.
//!
//! Invariant: no countermodel reaches the user before it is checked against the sentences as they were written.

use super::engines::is_consistent;
use super::{Method, STOPPED, Setback};
use crate::cnf::{Lit, Model, Var};
use crate::logic::question::{Kind, Question};
use crate::logic::tseitin::tseitin;
use crate::platform::Instant;
use crate::race::{Race, RaceError, Verdict};
use crate::solver::Models;

impl Question {
    /// Decides the question by `method`, and returns `yes`, `no` or `unknown`, and the lines of evidence. Whatever runs
    /// an engine takes its threads, seed and interrupt from `race`.
    pub(crate) fn answer(
        &self,
        method: Method,
        explain: bool,
        race: &Race,
    ) -> Result<(&'static str, String), RaceError> {
        let start = Instant::now();
        let report = match method.decide(self, explain, race) {
            Ok(report) => report,
            Err(Setback::Race(error)) => return Err(error),
            Err(limit) => {
                return Ok((
                    "unknown",
                    format!("Undecided: {limit}; use --method sat.\n"),
                ));
            }
        };
        let mut evidence = match &report.verdict {
            Verdict::Unknown => format!("Undecided: {STOPPED}.\n"),
            Verdict::Satisfiable(model) => self.show_model(model)?,
            Verdict::Unsatisfiable if self.kind != Kind::Entailment => String::new(),
            Verdict::Unsatisfiable => {
                let consistent = match report.consistent {
                    None => is_consistent(self, race, start.elapsed())?,
                    known => known,
                };
                String::from(match consistent {
                    Some(true) => "",
                    Some(false) => {
                        "The knowledge base is inconsistent, so it entails everything.\n"
                    }
                    None => {
                        "There was no time to tell whether the knowledge base itself has a model.\n"
                    }
                })
            }
        };
        evidence.extend(report.explanation);
        Ok((self.word(&report.verdict), evidence))
    }

    /// The answer, and the models or counterexamples, for [`Question::show_example`].
    pub(crate) fn examples(&self, race: &Race) -> Result<(&'static str, Models), RaceError> {
        let clauses = tseitin(&self.symbols, self.denial());
        let first = race.run(&clauses)?.verdict;
        let models = Models::after(
            race,
            &clauses,
            &[],
            Var::first(self.symbols.count()).collect(),
            &first,
        );
        Ok((self.word(&first), models))
    }

    pub(crate) fn show_example(&self, lits: &[Lit]) -> Result<String, RaceError> {
        self.show_model(&Model::from_fn(lits.len(), |var| {
            lits[var.index()].is_positive()
        }))
    }

    fn word(&self, verdict: &Verdict) -> &'static str {
        match (verdict, self.kind == Kind::Satisfiability) {
            (Verdict::Unknown, _) => "unknown",
            (Verdict::Unsatisfiable, false) | (Verdict::Satisfiable(_), true) => "yes",
            _ => "no",
        }
    }

    fn show_model(&self, model: &Model) -> Result<String, RaceError> {
        if !self.is_refuted_by(model) {
            return Err(RaceError::WrongModel("logic"));
        }
        let mut text = String::from(match self.kind {
            Kind::Satisfiability => "Model:\n",
            Kind::Entailment | Kind::Validity => "Counterexample:\n",
            Kind::Equivalence if self.query.operands()[0].holds_in(model) => {
                "Counterexample, in which only the first is true:\n"
            }
            Kind::Equivalence => "Counterexample, in which only the second is true:\n",
        });
        for var in self.symbols.order() {
            text += &format!("  {} = {}\n", self.symbols.name(var), model.value(var));
        }
        Ok(text)
    }
}
