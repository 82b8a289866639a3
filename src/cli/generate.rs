//! `racesat generate`: a random formula on standard output, or several in a folder.

use std::path::PathBuf;
use std::process::ExitCode;

use super::outputs::OutputOptions;
use super::{CommandResult, console, values};
use crate::io::{prepare_folder, replace_file_with};
use crate::lab::decimal::Decimal;
use crate::lab::generate::Recipe;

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

pub(super) fn run(arguments: &Arguments) -> CommandResult {
    let Arguments {
        vars,
        width,
        seed,
        planted,
        ..
    } = *arguments;
    let by_ratio = arguments.ratio.map(|ratio| ratio.clauses(vars));
    let clauses = arguments.clauses.or(by_ratio).unwrap_or_default();
    let recipe = Recipe {
        variables: vars,
        clauses,
        width,
        planted,
        seed,
    };
    recipe.check()?;
    let Some(folder) = &arguments.out else {
        console::print(|out| recipe.write(out));
        return Ok(ExitCode::SUCCESS);
    };
    let last = seed
        .checked_add(arguments.count as u64 - 1)
        .ok_or("the last seed would be 2^64 or more")?;
    let kind = if planted { "planted" } else { "uniform" };
    let path = |seed| folder.join(format!("{kind}-k{width}-n{vars}-m{clauses}-s{seed}.cnf"));
    prepare_folder(folder)?;
    for seed in seed..=last {
        arguments.output.check_vacant(&path(seed))?;
    }
    for seed in seed..=last {
        replace_file_with(
            &path(seed),
            Box::new(|file| Recipe { seed, ..recipe }.write(file)),
        )?;
    }
    Ok(ExitCode::SUCCESS)
}
