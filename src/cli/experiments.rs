//! What `compare` and `bench` share: reading their formulas, recording their command line, and publishing their report.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};

use clap::{Arg, CommandFactory};
use indicatif::ProgressBar;
use serde::de::DeserializeOwned;

use super::input::InputOptions;
use super::outputs::OutputOptions;
use super::{CommandResult, console, process};
use crate::cnf::Formula;
use crate::dimacs;
use crate::io::{Content, Folder, counted, open, shown_path};
use crate::lab::Failure;
use crate::lab::records::{RUNS, Text, from_csv};
use crate::lab::report::{OPENINGS, PAGE, Report, SUMMARY};

#[derive(clap::Args)]
pub(super) struct ExperimentOptions {
    /// Write runs.csv, summary.csv, SVG charts and report.html to this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    #[command(flatten)]
    input: InputOptions,

    #[command(flatten)]
    pub(super) output: OutputOptions,

    #[arg(skip)]
    unreadable: AtomicUsize,
}

impl ExperimentOptions {
    /// The folder, if there is one.
    pub(super) fn open(&self) -> Result<Option<Folder>, Failure> {
        let folder = self.out.as_deref().map(Folder::open).transpose()?;
        if let Some(folder) = &folder {
            self.check(folder, PAGE)?;
            self.check(folder, SUMMARY)?;
        }
        Ok(folder)
    }

    /// Fails if this file of a report would replace anything but a file of an earlier one.
    fn check(&self, folder: &Folder, name: &str) -> Result<(), String> {
        if OPENINGS
            .iter()
            .any(|opening| Content::Opening(opening).may_replace(&folder.path(name)))
        {
            return Ok(());
        }
        self.output.check_vacant(folder, name)
    }

    /// The formula in a file. One that cannot be read gets a warning, and makes the command fail in the end.
    pub(super) fn read(&self, path: &Path, bar: &ProgressBar) -> Option<Formula> {
        let read = || dimacs::read_with(open(path)?, self.input.strictness());
        let reason = match read() {
            Ok(input) if input.cubes.is_none() => {
                for warning in &input.warnings {
                    bar.suspend(|| console::warning(format!("{path:?}: {warning}")));
                }
                return Some(input.formula);
            }
            Ok(_) => "this is iCNF, and solvers are compared on CNF".to_owned(),
            Err(error) => error.to_string(),
        };
        bar.suspend(|| console::warning(format!("skipped {path:?}: {reason}")));
        self.unreadable.fetch_add(1, Ordering::Relaxed);
        None
    }

    /// Prints the report's tables, and writes its files.
    pub(super) fn publish(&self, report: Option<Report>, folder: Option<&Folder>) -> CommandResult {
        if let Some(report) = report {
            console::report(&report.text)?;
            if let Some(folder) = folder {
                let mut names = RUNS.to_owned();
                for (name, bytes) in report.files() {
                    self.check(folder, &name)?;
                    folder.replace(&name, |file| file.write_all(&bytes))?;
                    names.extend([", ", &name]);
                }
                console::report(format_args!("In {}: {names}\n", shown_path(folder.root())))?;
            }
            if let Some(fault) = report.fault {
                return Err(fault.into());
            }
        }
        match self.unreadable.load(Ordering::Relaxed) {
            0 => Ok(ExitCode::SUCCESS),
            count => Err(format!("{} could not be read", counted(count, "file")).into()),
        }
    }

    /// Publishes what `draw` makes of the folder's runs, whose header starts with `columns`, and leaves those as they are.
    pub(super) fn redraw<T: DeserializeOwned>(
        &self,
        columns: &str,
        draw: impl Fn(Vec<T>) -> Option<Report>,
    ) -> CommandResult {
        let path = self.out.clone().unwrap_or_default().join(RUNS);
        let read = || {
            draw(from_csv(&std::fs::read(&path)?, columns)?)
                .ok_or("no formula in it has been run by all".into())
        };
        let report =
            read().map_err(|reason: Failure| format!("cannot draw from {path:?}: {reason}"))?;
        self.publish(Some(report), self.open()?.as_ref())
    }
}

/// The wanted arguments of the running subcommand with their values, defaults included, as a shell reads them.
pub(super) fn spelled(is_wanted: impl Fn(&Arg) -> bool) -> String {
    let mut command = super::Arguments::command();
    let matches = command.get_matches_mut();
    let (name, matches) = matches.subcommand().expect("a subcommand is running");
    let arguments = command
        .find_subcommand(name)
        .into_iter()
        .flat_map(clap::Command::get_arguments);
    let mut text = String::new();
    for argument in arguments.filter(|argument| is_wanted(argument)) {
        let values = matches.try_get_raw(argument.get_id().as_str());
        for value in values
            .into_iter()
            .flatten()
            .flatten()
            .map(|value| value.to_string_lossy())
        {
            let quoted = shlex::try_quote(&value).unwrap_or_default();
            match argument.get_long() {
                None => text += &format!(" {quoted}"),
                Some(long) if argument.get_action().takes_values() => {
                    text += &format!(" --{long}={quoted}")
                }
                Some(long) if value == "true" => text += &format!(" --{long}"),
                Some(_) => {}
            }
        }
    }
    text
}

/// The command that repeats the running one, but for its folder, and where that ran.
pub(super) fn invocation(name: &str, is_wanted: impl Fn(&Arg) -> bool) -> Text {
    let arguments = spelled(|argument| {
        !matches!(argument.get_long(), Some("out" | "overwrite")) && is_wanted(argument)
    });
    let (version, cores) = (env!("CARGO_PKG_VERSION"), counted(process::cores(), "core"));
    let (system, processor) = (std::env::consts::OS, std::env::consts::ARCH);
    Text::new(format!(
        "racesat {name}{arguments}  # version {version}, {system} on {processor}, {cores}"
    ))
}

/// The cause of clap's complaint about a contestant's options.
pub(super) fn refusal(name: &str, error: &clap::Error) -> String {
    let text = error.to_string();
    let cause = text
        .lines()
        .next()
        .unwrap_or_default()
        .trim_start_matches("error: ");
    format!("the options of {name:?}: {cause}")
}

pub(super) fn check_distinct<'a>(mut names: impl Iterator<Item = &'a Text>) -> Result<(), String> {
    let mut seen = std::collections::HashSet::new();
    match names.find(|&name| !seen.insert(name)) {
        Some(name) => Err(format!("two solvers are named {name}")),
        None => Ok(()),
    }
}
