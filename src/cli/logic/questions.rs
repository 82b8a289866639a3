//! The commands that answer `yes`, `no` or `unknown`.

use std::path::Path;

use super::operands::OperandOptions;
use crate::cli::solve::RaceOptions;
use crate::cli::values::{self, Limit};
use crate::cli::{CommandResult, console, watchdog};
use crate::logic::{Kind, Method, Question, STOPPED, and_or_graph};
use crate::race::Race;
use crate::solver::Count;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// How to decide the question
    #[arg(long, value_enum, default_value_t)]
    method: Method,

    /// Show the steps that lead to the answer
    #[arg(long)]
    explain: bool,

    /// List up to this many models or counterexamples, or `all`
    #[arg(long, value_name = "N|all", value_parser = values::model_limit, conflicts_with_all = ["method", "explain"])]
    models: Option<Limit>,

    /// With --models, only count them
    #[arg(short, long, requires = "models")]
    no_model: bool,

    /// With entails or sat, print the AND-OR graph of Horn clauses for Graphviz, labelled with the answer
    #[arg(long, conflicts_with_all = ["explain", "models"])]
    dot: bool,

    #[command(flatten)]
    operands: OperandOptions,

    #[command(flatten)]
    race: RaceOptions,
}

impl Options {
    pub(super) fn answer(&self, kind: Kind, knowledge_base: Option<&Path>) -> CommandResult {
        if self.dot && matches!(kind, Kind::Validity | Kind::Equivalence) {
            return Err("--dot draws premises, so it goes with `entails` or `sat`".into());
        }
        let race = self
            .race
            .race()?
            .interrupt(watchdog::watch(self.race.limits(), || {
                console::finish(&format!("unknown\nUndecided: {STOPPED}.\n"))
            })?);
        let wanted = if kind == Kind::Equivalence { 2 } else { 1 };
        let (symbols, operands) = self.operands.read(knowledge_base, wanted)?;
        let question = Question::new(kind, symbols, operands);
        if let Some(limit) = self.models {
            return list(&question, limit, !self.no_model, &race);
        }
        let (word, evidence) = question.answer(self.method, self.explain, &race)?;
        if self.dot {
            console::finish(&and_or_graph(&question, word)?);
        }
        console::finish(&format!("{word}\n{evidence}"))
    }
}

/// Prints the answer, each example if it `prints`, and how many there were.
fn list(question: &Question, limit: Limit, prints: bool, race: &Race) -> CommandResult {
    let (word, mut models) = question.examples(race)?;
    console::claim_answer();
    console::show(&format!("{word}\n"));
    let count = if prints {
        let mut count = 0;
        while Some(count) != limit
            && (count == 0 || !race.interrupt.is_raised())
            && let Some(model) = models.next()
        {
            console::show(&question.show_example(&model)?);
            count += 1;
        }
        Count {
            models: count.into(),
            is_complete: models.is_complete(),
        }
    } else {
        models.tally(race, limit)
    };
    let noun = if question.kind == Kind::Satisfiability {
        "model"
    } else {
        "counterexample"
    };
    console::finish(&count.describe(noun, prints))
}
