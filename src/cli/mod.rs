//! The command line: arguments in, text out. Nothing else prints, exits or handles signals.

mod generate;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// What a subcommand returns: its exit code, or an error to print before exiting with 1.
type CommandResult = Result<ExitCode, Box<dyn std::error::Error>>;

/// A SAT solver in which several engines race
#[derive(Parser)]
#[command(name = "racesat", version)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Write a random k-SAT formula
    Generate(generate::Arguments),
}

fn run(arguments: Arguments) -> CommandResult {
    match arguments.command {
        None => Err("no command given".into()),
        Some(Command::Generate(arguments)) => generate::run(arguments),
    }
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    run(Arguments::parse()).unwrap_or_else(|error| {
        eprintln!("racesat: error: {error}");
        ExitCode::FAILURE
    })
}
