//! `racesat logic`: questions about sentences with named symbols, their truth tables and their normal forms.

mod forms;
mod operands;
mod questions;

use clap::Subcommand;

use super::CommandResult;
use crate::logic::{Kind, NormalForm};

#[derive(Subcommand)]
pub(super) enum Command {
    /// Does a query follow from a knowledge base?
    Entails(questions::Entails),
    /// Can a formula be true?
    Sat(questions::AboutOne),
    /// Is a formula always true?
    Valid(questions::AboutOne),
    /// Do two formulas always agree?
    Equiv(questions::AboutTwo),
    /// Print a formula's truth table
    Table(forms::Subject),
    /// Convert a formula to conjunctive normal form
    Cnf(forms::Cnf),
    /// Convert a formula to disjunctive normal form
    Dnf(forms::Conversion),
}

pub(super) fn run(command: &Command) -> CommandResult {
    match command {
        Command::Entails(arguments) => arguments.answer(),
        Command::Sat(arguments) => arguments.answer(Kind::Satisfiability),
        Command::Valid(arguments) => arguments.answer(Kind::Validity),
        Command::Equiv(arguments) => arguments.answer(),
        Command::Table(subject) => subject.print_table(),
        Command::Cnf(arguments) => arguments.print(),
        Command::Dnf(conversion) => conversion.print(NormalForm::Disjunctive),
    }
}
