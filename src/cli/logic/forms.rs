//! The commands that print a formula in another form.

use std::error::Error;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;
use std::time::Duration;

use clap::Args;

use super::operands::OperandOptions;
use crate::cli::{CommandResult, console, values, watchdog};
use crate::dimacs;
use crate::logic::{Expr, NamedCnf, NormalForm, Premise, Symbols, TruthTable};

#[derive(Args)]
pub(in crate::cli) struct Subject {
    /// Such as 'rain & ~umbrella -> wet'
    formula: Option<String>,

    #[command(flatten)]
    operands: OperandOptions,

    /// Fail after this much wall-clock time
    #[arg(short, long, value_name = "SECONDS", value_parser = values::seconds)]
    time: Option<Duration>,
}

#[derive(Args)]
pub(in crate::cli) struct Conversion {
    #[command(flatten)]
    subject: Subject,

    /// Show the rewriting steps
    #[arg(long)]
    explain: bool,
}

#[derive(Args)]
pub(in crate::cli) struct Cnf {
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
    fn read(&self) -> Result<(Symbols, Expr), Box<dyn Error>> {
        watchdog::fail_at_limit(self.time)?;
        let (symbols, [premises]) = self.operands.read(None, self.formula.as_slice())?;
        Ok((symbols, Premise::conjunction(premises)))
    }

    pub(super) fn print_table(&self) -> CommandResult {
        let (symbols, formula) = self.read()?;
        let table = TruthTable::new(&symbols)
            .map_err(|error| format!("{error}; use sat, valid or equiv"))?;
        let text = table.with_column("formula", &formula).to_string();
        finish(|out| out.write_all(text.as_bytes()))
    }
}

impl Conversion {
    pub(super) fn print(&self, form: NormalForm) -> CommandResult {
        let (symbols, formula) = self.subject.read()?;
        let result = form.of(&formula, &symbols)?;
        let steps = if self.explain {
            form.explain(&formula, &result, &symbols)
        } else {
            String::new()
        };
        finish(|out| write!(out, "{}\n{steps}", symbols.show(&result)))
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
        finish(|out| {
            (1..)
                .zip(cnf.names())
                .try_for_each(|(number, name): (usize, _)| writeln!(out, "c {number} {name}"))?;
            dimacs::write_formula(out, &cnf.formula)
        })
    }
}

fn finish(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> CommandResult {
    console::claim_answer();
    console::print(|out| {
        let mut out = BufWriter::new(out);
        write(&mut out).and_then(|()| out.flush())
    });
    Ok(ExitCode::SUCCESS)
}
