//! The command line. It alone owns the process: its standard streams, its exit code and its signals.

mod bench;
mod check;
mod choices;
mod compare;

mod conquer;
mod cube;
mod extend;
mod generate;
mod logic;
mod maxsat;
mod merge;
mod simplify;
mod solve;

mod certificates;
mod console;
mod experiments;
mod input;
mod long_run;
mod outputs;
mod process;
mod values;
mod watchdog;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

#[cfg(target_os = "linux")]
pub use crate::platform::allocator::Allocator;
#[cfg(not(target_os = "linux"))]
pub use mimalloc::MiMalloc as Allocator;
use solve::SolveArguments;

/// What a subcommand returns: its exit code, or an error to print before exiting with 1.
type CommandResult = Result<ExitCode, crate::io::Failure>;

/// A SAT solver in which several engines race
#[derive(Parser)]
#[command(name = "racesat", version, args_conflicts_with_subcommands = true)]
#[command(after_help = "Exit codes: 10 satisfiable, 20 unsatisfiable, 0 unknown, 1 error")]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,

    #[command(flatten)]
    solve: Box<SolveArguments>,
}

#[derive(Subcommand)]
enum Command {
    /// Decide whether a formula has a model (the default command)
    Solve(Box<SolveArguments>),
    /// Find the solution that leaves the least weight of soft clauses false
    Maxsat(Box<maxsat::Arguments>),
    /// Verify a model, or a DRAT, DSR or LRAT proof
    Check(check::Arguments),
    /// Write a smaller formula for another solver
    Simplify(simplify::Arguments),
    /// Turn an answer for a simplified formula into one for the original
    Extend(extend::Arguments),
    /// Write random k-SAT formulas
    Generate(generate::Arguments),
    /// Compare engines and their settings, on random or given formulas
    Compare(compare::Arguments),
    /// Time racesat and other solvers on files, and check their answers
    Bench(bench::Arguments),
    /// Answer questions in propositional logic, with symbols by name
    #[command(subcommand)]
    Logic(Box<logic::Command>),
    /// Split a formula into a folder of cubes, for many processes to solve
    Cube(cube::Arguments),
    /// Solve a share of the cubes in a job folder
    Conquer(conquer::Arguments),
    /// Give the answer of a job folder, or say what is missing
    Merge(merge::Arguments),
    /// Write a completion script for a shell
    Completions {
        /// The shell that will load the script
        shell: clap_complete::Shell,
    },
}

fn run(command: &Command) -> CommandResult {
    crate::platform::os::survive_failures()?;
    match command {
        Command::Solve(arguments) if arguments.waits_for_terminal() => {
            Arguments::command().print_help()?;
            Ok(ExitCode::FAILURE)
        }
        Command::Solve(arguments) => solve::run(arguments),
        Command::Maxsat(arguments) => maxsat::run(arguments),
        Command::Check(arguments) => check::run(arguments),
        Command::Simplify(arguments) => simplify::run(arguments),
        Command::Extend(arguments) => extend::run(arguments),
        Command::Generate(arguments) => generate::run(arguments),
        Command::Compare(arguments) => compare::run(arguments),
        Command::Bench(arguments) => bench::run(arguments),
        Command::Logic(command) => logic::run(command),
        Command::Cube(arguments) => cube::run(arguments),
        Command::Conquer(arguments) => conquer::run(arguments),
        Command::Merge(arguments) => merge::run(arguments),
        Command::Completions { shell } => {
            // The generator panics on a failed write, so it only gets to write to memory.
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "racesat", &mut script);
            console::print(|out| out.write_all(&script));
            Ok(ExitCode::SUCCESS)
        }
    }
}

fn parse() -> Result<Command, clap::Error> {
    let first = std::env::args_os().nth(1).unwrap_or_default();
    // A correct call of the default command is parsed alone. Building the others takes longer than an easy formula.
    if first != "help"
        && !Command::has_subcommand(&first.to_string_lossy())
        && let Ok(solve) = Parser::try_parse()
    {
        return Ok(Command::Solve(solve));
    }
    let Arguments { command, solve } = Arguments::try_parse()?;
    Ok(command.unwrap_or(Command::Solve(solve)))
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    process::elapsed();
    match parse() {
        Ok(command) => run(&command).unwrap_or_else(|error| {
            console::error(error);
            ExitCode::FAILURE
        }),
        Err(message) if message.use_stderr() => {
            // If standard error fails, there is nobody left to tell.
            let _ = message.print();
            ExitCode::FAILURE
        }
        Err(help) => {
            console::print(|_| help.print());
            ExitCode::SUCCESS
        }
    }
}
