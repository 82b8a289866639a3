//! `racesat generate`: a random formula on standard output, or several in a folder.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use super::outputs::OutputOptions;
use super::{CommandResult, console, values};
use crate::dimacs::ClauseWriter;
use crate::io::Folder;
use crate::lab::decimal::Decimal;
use crate::lab::generate::{Generator, Recipe};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("size").required(true))]
pub(super) struct Arguments {
    /// The number of variables
    #[arg(long, value_name = "N")]
    vars: usize,
    /// Clauses per variable; 3-SAT is hardest near 4.26
    #[arg(long, value_name = "R", group = "size", allow_negative_numbers = true)]
    ratio: Option<Decimal>,
    /// The number of clauses
    #[arg(long, value_name = "M", group = "size")]
    clauses: Option<u64>,
    /// The literals in each clause
    #[arg(long, value_name = "K", default_value_t = 3)]
    width: usize,
    /// One seed gives the same bytes on every platform and in every release
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Hide a solution that the signs do not give away
    #[arg(long)]
    planted: bool,
    /// The number of formulas, each with the next seed
    #[arg(long, value_name = "N", default_value_t = 1, requires = "out", value_parser = values::runs())]
    count: usize,
    /// Write files to this folder, in place of standard output
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    #[command(flatten)]
    output: OutputOptions,
}

pub(super) fn run(arguments: Arguments) -> CommandResult {
    let Arguments {
        vars,
        width,
        seed,
        planted,
        ..
    } = arguments;
    let by_ratio = arguments.ratio.map(|ratio| ratio.clauses(vars));
    let clauses = arguments.clauses.or(by_ratio).unwrap_or_default();
    let recipe = Recipe {
        variables: vars,
        clauses,
        width,
        planted,
        seed,
    };
    let generator = recipe.generator()?;
    let Some(out) = &arguments.out else {
        console::print(|out| write(out, &recipe, generator));
        return Ok(ExitCode::SUCCESS);
    };
    let last = seed
        .checked_add(arguments.count as u64 - 1)
        .ok_or("the last seed would be 2^64 or more")?;
    let kind = if planted { "planted" } else { "uniform" };
    let name = |seed| format!("{kind}-k{width}-n{vars}-m{clauses}-s{seed}.cnf");
    let folder = Folder::open(out)?;
    for seed in seed..=last {
        arguments.output.check_vacant(&folder, &name(seed))?;
    }
    for seed in seed..=last {
        let recipe = Recipe { seed, ..recipe };
        let generator = recipe.generator()?;
        folder.replace(name(seed), |file| write(file, &recipe, generator))?;
    }
    Ok(ExitCode::SUCCESS)
}

fn write(mut out: impl Write, recipe: &Recipe, mut generator: Generator) -> io::Result<()> {
    writeln!(out, "c {recipe}")?;
    let mut writer = ClauseWriter::new(out);
    writer.header(recipe.variables, recipe.clauses as usize)?;
    while let Some(clause) = generator.next_clause() {
        writer.line("", clause.iter().copied())?;
    }
    writer.flush()
}
