//! `racesat logic`: questions about sentences with named symbols, their truth tables and their normal forms.

mod forms;
mod operands;
mod questions;

use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::CommandResult;
use crate::logic::{Kind, NormalForm};
use questions::Options;

#[derive(Subcommand)]
pub(super) enum Command {
    /// Does a query follow from a knowledge base?
    Entails {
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
    },
    /// Can a formula be true?
    Sat(AboutOne),
    /// Is a formula always true?
    Valid(AboutOne),
    /// Do two formulas always agree?
    Equiv {
        /// Two formulas, less one for each --file
        #[arg(value_name = "FORMULA")]
        formulas: Vec<String>,
        #[command(flatten)]
        options: Options,
    },
    /// Print a formula's truth table
    Table(forms::Subject),
    /// Convert a formula to conjunctive normal form
    Cnf(forms::Cnf),
    /// Convert a formula to disjunctive normal form
    Dnf(forms::Conversion),
}

#[derive(Args)]
pub(super) struct AboutOne {
    /// Such as 'rain & ~umbrella -> wet'
    formula: Option<String>,
    /// With sat, print the AND-OR graph of Horn clauses for Graphviz, labelled with the answer
    #[arg(long, conflicts_with_all = ["explain", "models"])]
    dot: bool,
    #[command(flatten)]
    options: Options,
}

pub(super) fn run(command: &Command) -> CommandResult {
    match command {
        Command::Entails {
            knowledge_base,
            query,
            dot,
            options,
        } => options.answer(
            Kind::Entailment,
            Some(knowledge_base),
            query.as_slice(),
            *dot,
        ),
        Command::Sat(about) => about.options.answer(
            Kind::Satisfiability,
            None,
            about.formula.as_slice(),
            about.dot,
        ),
        Command::Valid(about) if about.dot => {
            Err("--dot draws premises, so it goes with `entails` or `sat`".into())
        }
        Command::Valid(about) => {
            about
                .options
                .answer(Kind::Validity, None, about.formula.as_slice(), false)
        }
        Command::Equiv { formulas, options } => {
            options.answer(Kind::Equivalence, None, formulas, false)
        }
        Command::Table(subject) => subject.print_table(),
        Command::Cnf(arguments) => arguments.print(),
        Command::Dnf(conversion) => conversion.print(NormalForm::Disjunctive),
    }
}
