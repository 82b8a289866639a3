//! The commands that answer `yes`, `no` or `unknown`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;

use super::operands::OperandOptions;
use crate::cli::solve::RaceOptions;
use crate::cli::values::{self, Limit};
use crate::cli::{CommandResult, console, watchdog};
use crate::io::counted;
use crate::logic::{Kind, Method, Question, STOPPED, and_or_graph};
use crate::race::Race;

#[derive(Args)]
pub(in crate::cli) struct Entails {
    /// The premises, one to a line, or - for standard input
    #[arg(value_name = "KB_FILE")]
    knowledge_base: PathBuf,

    /// The formula that may follow from it
    query: Option<String>,

    /// Print the AND-OR graph of a Horn knowledge base for Graphviz, labelled with the answer
    #[arg(long, conflicts_with_all = ["explain", "models"])]
    dot: bool,

    #[command(flatten)]
    options: Options,
}

#[derive(Args)]
pub(in crate::cli) struct AboutOne {
    /// Such as 'rain & ~umbrella -> wet'
    formula: Option<String>,

    /// With sat, print the AND-OR graph of Horn clauses for Graphviz, labelled with the answer
    #[arg(long, conflicts_with_all = ["explain", "models"])]
    dot: bool,

    #[command(flatten)]
    options: Options,
}

#[derive(Args)]
pub(in crate::cli) struct AboutTwo {
    /// Two formulas, less one for each --file
    #[arg(value_name = "FORMULA")]
    formulas: Vec<String>,

    #[command(flatten)]
    options: Options,
}

#[derive(Args)]
struct Options {
    /// How to decide the question
    #[arg(long, value_enum, default_value_t)]
    method: Method,

    /// Show the steps that lead to the answer
    #[arg(long)]
    explain: bool,

    /// List up to this many models or counterexamples, or `all`
    #[arg(long, value_name = "N|all", value_parser = values::model_limit, conflicts_with_all = ["method", "explain"])]
    models: Option<Limit>,

    #[command(flatten)]
    operands: OperandOptions,

    #[command(flatten)]
    race: RaceOptions,
}

impl Entails {
    pub(super) fn answer(&self) -> CommandResult {
        self.options.answer(
            Kind::Entailment,
            Some(&self.knowledge_base),
            self.query.as_slice(),
            self.dot,
        )
    }
}

impl AboutOne {
    pub(super) fn answer(&self, kind: Kind) -> CommandResult {
        if self.dot && kind == Kind::Validity {
            return Err("--dot draws premises, so it goes with `entails` or `sat`".into());
        }
        self.options
            .answer(kind, None, self.formula.as_slice(), self.dot)
    }
}

impl AboutTwo {
    pub(super) fn answer(&self) -> CommandResult {
        self.options
            .answer(Kind::Equivalence, None, &self.formulas, false)
    }
}

impl Options {
    fn answer(
        &self,
        kind: Kind,
        knowledge_base: Option<&Path>,
        formulas: &[String],
        as_graph: bool,
    ) -> CommandResult {
        let race = self
            .race
            .race()?
            .interrupt(watchdog::watch(self.race.limits(), || {
                console::print(|out| writeln!(out, "unknown\nUndecided: {STOPPED}."));
                console::exit(0);
            })?);
        let wanted = if kind == Kind::Equivalence { 2 } else { 1 };
        let (symbols, operands) = self.operands.read(knowledge_base, formulas, wanted)?;
        let question = Question::new(kind, symbols, operands);
        if let Some(limit) = self.models {
            return list(&question, limit, &race);
        }
        let (word, evidence) = question.answer(self.method, self.explain, &race)?;
        let text = if as_graph {
            and_or_graph(&question, word)?
        } else {
            format!("{word}\n{evidence}")
        };
        console::claim_answer();
        console::print(|out| out.write_all(text.as_bytes()));
        // Freeing millions of sentences one by one would only delay the end.
        console::exit(0)
    }
}

/// Prints the answer, each example, and how many there were.
fn list(question: &Question, Limit(limit): Limit, race: &Race) -> CommandResult {
    let (word, mut models) = question.examples(race)?;
    console::claim_answer();
    console::print(|out| writeln!(out, "{word}"));
    let mut count = 0;
    while Some(count) != limit
        && (count == 0 || !race.interrupt.is_raised())
        && let Some(model) = models.next()
    {
        let text = question.show_example(&model)?;
        console::print(|out| out.write_all(text.as_bytes()));
        count += 1;
    }
    let noun = if question.kind == Kind::Satisfiability {
        "model"
    } else {
        "counterexample"
    };
    let extent = if models.is_complete() {
        "complete"
    } else {
        "possibly incomplete"
    };
    console::print(|out| writeln!(out, "{}, {extent}", counted(count as usize, noun)));
    Ok(ExitCode::SUCCESS)
}
