//! The commands that print a formula in another form.

use std::process::ExitCode;
use std::time::Duration;

use clap::Args;

use super::operands::OperandOptions;
use crate::cli::{CommandResult, console, values, watchdog};
use crate::dimacs;
use crate::io::Failure;
use crate::logic::{Expr, NamedCnf, NormalForm, Premise, Symbols};

#[derive(Args)]
pub(crate) struct Subject {
    #[command(flatten)]
    operands: OperandOptions,

    /// Fail after this much wall-clock time
    #[arg(short, long, value_name = "SECONDS", value_parser = values::seconds)]
    time: Option<Duration>,
}

#[derive(Args)]
pub(crate) struct Conversion {
    #[command(flatten)]
    subject: Subject,

    /// Show the rewriting steps
    #[arg(long)]
    explain: bool,
}

#[derive(Args)]
pub(crate) struct Cnf {
    #[command(flatten)]
    conversion: Conversion,

    /// Write DIMACS, with the names of the variables in comments
    #[arg(long, conflicts_with = "explain")]
    dimacs: bool,

    /// Name subformulas by new variables, which keeps the size linear
    #[arg(long, requires = "dimacs")]
    tseitin: bool,
}

impl Subject {
    fn read(&self) -> Result<(Symbols, Expr), Failure> {
        watchdog::fail_at_limit(self.time)?;
        let (symbols, mut operands) = self.operands.read(None, 1)?;
        Ok((symbols, Premise::conjunction(operands.remove(0))))
    }

    pub(super) fn print_table(&self) -> CommandResult {
        let (symbols, formula) = self.read()?;
        let table = symbols.truth_table(&[(symbols.heading(&formula, "formula"), &formula)]);
        console::finish(&table.map_err(|error| error + "; use sat, valid or equiv")?)
    }
}

impl Conversion {
    pub(super) fn print(&self, form: NormalForm) -> CommandResult {
        let (symbols, formula) = self.subject.read()?;
        let result = form.of(&formula)?;
        let mut text = symbols.show(&result) + "\n";
        if self.explain {
            text += &form.explain(&formula, &result, &symbols);
        }
        console::finish(&text)
    }
}

impl Cnf {
    pub(super) fn print(&self) -> CommandResult {
        if !self.dimacs {
            return self.conversion.print(NormalForm::Conjunctive);
        }
        let (symbols, formula) = self.conversion.subject.read()?;
        let cnf = if self.tseitin {
            NamedCnf::tseitin(&formula, &symbols)
        } else {
            NamedCnf::equivalent(&formula, &symbols)?
        };
        let mut names = String::new();
        for (number, &var) in (1usize..).zip(&cnf.order) {
            names += &format!("c {number} {}\n", symbols.name(var));
        }
        console::claim_answer();
        console::show(&names);
        console::print(|out| dimacs::write_formula(out, &cnf.formula));
        Ok(ExitCode::SUCCESS)
    }
}
