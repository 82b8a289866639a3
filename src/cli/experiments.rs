//! What `compare` and `bench` share: reading their formulas, recording their command line, and publishing their report.

use std::collections::HashSet;
use std::env::consts::{ARCH, OS};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};

use clap::{Arg, CommandFactory, Parser};
use indicatif::ProgressBar;

use super::input::InputOptions;
use super::outputs::OutputOptions;
use super::{CommandResult, console, process};
use crate::cnf::Formula;
use crate::io::{Content, Failure, counted, prepare_folder, replace_file, shown_path};
use crate::lab::records::{RUNS, Text};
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
    /// The folder, if there is one, once it is known to take a report.
    pub(super) fn folder(&self) -> Result<Option<&Path>, String> {
        if let Some(folder) = &self.out {
            prepare_folder(folder)?;
            self.check(&folder.join(PAGE))?;
            self.check(&folder.join(SUMMARY))?;
        }
        Ok(self.out.as_deref())
    }

    /// Fails if this file of a report would replace anything but a file of an earlier one.
    fn check(&self, path: &Path) -> Result<(), String> {
        if OPENINGS
            .iter()
            .any(|opening| Content::Opening(opening).may_replace(path))
        {
            return Ok(());
        }
        self.output.check_vacant(path)
    }

    /// The formula in a file. One that cannot be read gets a warning, and makes the command fail in the end.
    pub(super) fn read(&self, path: &Path, bar: &ProgressBar) -> Option<Formula> {
        let reason = match self.input.read_silently(path) {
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
    pub(super) fn publish(&self, report: Option<Report>, folder: Option<&Path>) -> CommandResult {
        if let Some(report) = report {
            console::report(&report.text);
            if let Some(folder) = folder {
                let mut names = RUNS.to_owned();
                for (name, text) in report.files() {
                    self.check(&folder.join(&name))?;
                    replace_file(&folder.join(&name), &text)?;
                    names.extend([", ", &name]);
                }
                console::report(&format!("In {}: {names}\n", shown_path(folder)));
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

    /// Publishes what `draw` makes of the folder's `runs.csv`, and leaves that as it is.
    pub(super) fn redraw(
        &self,
        draw: impl Fn(&[u8]) -> Result<Option<Report>, Failure>,
    ) -> CommandResult {
        let path = self.out.clone().unwrap_or_default().join(RUNS);
        let read =
            || draw(&std::fs::read(&path)?)?.ok_or("no formula in it has been run by all".into());
        let report =
            read().map_err(|reason: Failure| format!("cannot draw from {path:?}: {reason}"))?;
        self.publish(Some(report), self.folder()?)
    }
}

/// The wanted arguments of the running subcommand with their values, defaults included, as a shell reads them.
pub(super) fn spelled(is_wanted: &dyn Fn(&&Arg) -> bool) -> String {
    let mut command = super::Arguments::command();
    let matches = command.get_matches_mut();
    let (name, matches) = matches.subcommand().expect("a subcommand is running");
    let subcommand = command.find_subcommand(name).expect("it has been parsed");
    let mut text = String::new();
    for argument in subcommand.get_arguments().filter(is_wanted) {
        let values = matches
            .try_get_raw(argument.get_id().as_str())
            .unwrap_or_default();
        for value in values.unwrap_or_default() {
            let value = value.to_string_lossy();
            let quoted = shlex::try_quote(&value).unwrap_or_default();
            text += &match argument.get_long() {
                None => format!(" {quoted}"),
                Some(long) if argument.get_action().takes_values() => format!(" --{long}={quoted}"),
                Some(long) if value == "true" => format!(" --{long}"),
                Some(_) => continue,
            };
        }
    }
    text
}

/// The command that repeats the running one, but for its folder, and where that ran.
pub(super) fn invocation(name: &str, is_wanted: impl Fn(&Arg) -> bool) -> Text {
    let arguments = spelled(&|argument| {
        !matches!(argument.get_long(), Some("out" | "overwrite")) && is_wanted(argument)
    });
    let (version, cores) = (env!("CARGO_PKG_VERSION"), counted(process::cores(), "core"));
    Text::new(format!(
        "racesat {name}{arguments}  # version {version}, {OS} on {ARCH}, {cores}"
    ))
}

/// Parses the options of the contestant `name`.
pub(super) fn parse_options<T: Parser>(name: &str, words: &[String]) -> Result<T, String> {
    T::try_parse_from([&["racesat".to_owned()], words].concat()).map_err(|error| {
        let text = error.to_string();
        let cause = text.trim_start_matches("error: ").lines().next();
        format!("the options of {name:?}: {}", cause.unwrap_or_default())
    })
}

pub(super) fn check_distinct<'a>(mut names: impl Iterator<Item = &'a Text>) -> Result<(), String> {
    let mut seen = HashSet::new();
    match names.find(|&name| !seen.insert(name)) {
        Some(name) => Err(format!("two solvers are named {name}")),
        None => Ok(()),
    }
}
