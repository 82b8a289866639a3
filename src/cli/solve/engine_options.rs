//! The options that tune single engines. Every command that runs engines for a user takes them.

use std::num::NonZeroU64;

use clap::Args;

use crate::cli::console;
use crate::engine::dpll::Branching;
use crate::engine::walk::{WalkOptions, WalkRule};
use crate::race::{EngineKind, Outcome, Race, Tuning};

#[derive(Args)]
#[command(next_help_heading = "Engine options")]
pub(crate) struct EngineOptions {
    /// How the dpll engine picks the variable to branch on [default: weighted]
    #[arg(long, value_name = "RULE")]
    branch: Option<Branching>,

    /// How the walksat engine picks the variable to flip [default: a mix that suits the formula]
    #[arg(long, value_name = "RULE")]
    walk_rule: Option<WalkRule>,

    /// The walksat engine's probability of a random step, from 0 to 1. Without --walk-rule, the rule is skc
    #[arg(long, value_name = "P", value_parser = probability, allow_negative_numbers = true)]
    noise: Option<f64>,

    /// The flips, over all threads, after which the walksat engine gives up
    #[arg(long, value_name = "N")]
    max_flips: Option<u64>,

    /// The flips after which each walk of the walksat engine starts again from a random assignment
    #[arg(long, value_name = "N")]
    restart_after: Option<NonZeroU64>,

    #[command(flatten)]
    tuning: TuningOptions,
}

#[derive(Args)]
#[command(next_help_heading = "Engine options")]
pub(crate) struct TuningOptions {
    /// Set a tuning value; `--set help` lists them. The names may change in any release
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting)]
    set: Vec<String>,

    /// Switches of `--set help` to turn off. A name without a dot is the cdcl engine's
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = switch_off)]
    without: Vec<String>,
}

impl EngineOptions {
    /// The options that were given, each with the one engine that it tunes.
    fn given(&self) -> impl Iterator<Item = (&'static str, EngineKind)> {
        let options = [
            self.branch.map(|_| ("--branch", EngineKind::Dpll)),
            self.walk_rule.map(|_| ("--walk-rule", EngineKind::WalkSat)),
            self.noise.map(|_| ("--noise", EngineKind::WalkSat)),
            self.restart_after
                .map(|_| ("--restart-after", EngineKind::WalkSat)),
            self.max_flips.map(|_| ("--max-flips", EngineKind::WalkSat)),
        ];
        options.into_iter().flatten()
    }

    /// Warns of each option whose engine had no part in the outcome.
    pub(super) fn warn_of_idle(&self, outcome: &Outcome) {
        for (option, kind) in self.given() {
            let has_run = outcome.engines.iter().any(|report| report.kind == kind);
            let cause = match outcome.winner {
                _ if !has_run => "which did not run".to_owned(),
                Some(winner) if winner != kind => format!("but {winner} answered first"),
                _ => continue,
            };
            console::warning(format_args!(
                "{option} is for the {kind} engine, {cause}; `--engine {kind}` runs it alone"
            ));
        }
    }

    /// The engine that the first option is for, if it is for one.
    pub(crate) fn engine(&self) -> Option<EngineKind> {
        let tuned = self.tuning.settings().find_map(|setting| {
            let (folder, _) = setting.split_once('.')?;
            EngineKind::NAMEABLE
                .iter()
                .copied()
                .find(|kind| kind.name().starts_with(folder))
        });
        self.given().map(|(_, kind)| kind).next().or(tuned)
    }

    pub(crate) fn apply(&self, race: &mut Race) {
        race.branching = self.branch.unwrap_or_default();
        race.walk = WalkOptions {
            rule: self.walk_rule,
            noise: self.noise,
            max_flips: self.max_flips,
            restart_after: self.restart_after,
        };
        self.tuning.apply(race);
    }
}

impl TuningOptions {
    fn settings(&self) -> impl Iterator<Item = &String> {
        self.set.iter().chain(&self.without)
    }

    pub(crate) fn apply(&self, race: &mut Race) {
        for setting in self.settings() {
            race.tuning.set(setting).expect("parsing has tried it");
        }
    }
}

fn setting(text: &str) -> Result<String, String> {
    if text == "help" {
        console::finish(&tuning_help());
    }
    Tuning::default().set(text).map(|()| text.to_owned())
}

fn switch_off(name: &str) -> Result<String, &'static str> {
    let folder = if name.contains('.') { "" } else { "cdcl." };
    setting(&format!("{folder}{name}=false"))
        .map_err(|_| "no switch has this name; `--set help` lists them")
}

fn tuning_help() -> String {
    let mut help =
        "Tuning values, with their defaults. Names and defaults may change in any release.\n"
            .to_owned();
    for (name, declared, value) in Tuning::default().entries() {
        let range = declared.range.as_ref();
        let range = range.map(|range| format!("  [{}, {}]", range.start(), range.end()));
        let (range, description) = (range.unwrap_or_default(), declared.description);
        help += &format!("\n{name}={value}{range}\n   {description}\n");
    }
    help
}

fn probability(text: &str) -> Result<f64, &'static str> {
    match text.parse() {
        Ok(number @ 0.0..=1.0) => Ok(number),
        _ => Err("expected a number from 0 to 1"),
    }
}
