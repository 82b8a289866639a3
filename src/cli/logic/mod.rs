//! `racesat logic`: questions about sentences with named symbols, their truth tables and their normal forms.

mod forms;
mod operands;
mod questions;

use std::path::PathBuf;

use super::CommandResult;
use crate::logic::{Kind, NormalForm};
use questions::Options;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Does a query follow from a knowledge base?
    Entails {
        /// The premises, one to a line, or - for standard input
        #[arg(value_name = "KB_FILE")]
        knowledge_base: PathBuf,
        #[command(flatten)]
        options: Options,
    },
    /// Can a formula be true?
    Sat(Options),
    /// Is a formula always true?
    Valid(Options),
    /// Do two formulas always agree?
    Equiv(Options),
    /// Print a formula's truth table
    Table(forms::Subject),
    /// Convert a formula to conjunctive normal form
    Cnf(forms::Cnf),
    /// Convert a formula to disjunctive normal form
    Dnf(forms::Conversion),
}

pub(super) fn run(command: &Command) -> CommandResult {
    match command {
        Command::Entails {
            knowledge_base,
            options,
        } => options.answer(Kind::Entailment, Some(knowledge_base)),
        Command::Sat(options) => options.answer(Kind::Satisfiability, None),
        Command::Valid(options) => options.answer(Kind::Validity, None),
        Command::Equiv(options) => options.answer(Kind::Equivalence, None),
        Command::Table(subject) => subject.print_table(),
        Command::Cnf(arguments) => arguments.print(),
        Command::Dnf(conversion) => conversion.print(NormalForm::Disjunctive),
    }
}
