//! `racesat compare`: engines side by side on random or given formulas.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::ArgPredicate;

use super::experiments::{self, ExperimentOptions, parse_options};
use super::solve::EngineOptions;
use super::{CommandResult, long_run, process, values};
use crate::io::replace_file;
use crate::lab::bench::NamedCommand;
use crate::lab::compare::{self, Contestant, Experiment, Run};
use crate::lab::decimal::{self, Decimal};
use crate::lab::files::find_formulas;
use crate::lab::records::{RUNS, Text, from_csv, to_csv};
use crate::race::{EngineKind, Race};
use crate::sorting::distinct;

const RANDOM: &str = "Random formulas";

#[derive(clap::Args)]
#[command(
    after_help = "A LIST of numbers is separated by commas, and may hold ranges FROM:TO:STEP\n\n\
    Here --walk-rule defaults to skc, the classic WalkSAT, so that flips measure all its work"
)]
pub(super) struct Arguments {
    /// Formulas, and folders to search for them, in place of random ones
    #[arg(value_name = "FILES_OR_FOLDERS", conflicts_with_all = ["vars", "ratios", "samples", "width", "planted"])]
    paths: Vec<PathBuf>,
    /// The engines to compare, separated by commas; none by default if --config is given
    #[arg(
        long,
        value_name = "LIST",
        value_delimiter = ',',
        default_value = "dpll,walksat"
    )]
    #[arg(default_value_if("config", ArgPredicate::IsPresent, None))]
    engines: Vec<EngineKind>,
    /// An engine with its own options, such as 'textbook=--engine dpll --branch first'; repeatable
    #[arg(long, value_name = "NAME=OPTIONS")]
    config: Vec<NamedCommand>,
    /// A contestant for each value of a numeric option or tuning value, such as noise=0.1:0.9:0.1
    #[arg(long, value_name = "OPTION=LIST", value_parser = sweep)]
    vary: Option<Sweep>,
    /// The seeds that each contestant gets on each formula
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = values::runs())]
    runs: usize,
    /// Seed of all formulas and runs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Stop a run after about this many seconds' worth of work, which is counted and not timed
    #[arg(long, value_name = "SECONDS", default_value = "1", value_parser = values::positive_seconds)]
    limit: Duration,
    /// Formulas to solve at once; only the times depend on it [default: the cores available]
    #[arg(long, value_name = "N", value_parser = values::threads())]
    threads: Option<usize>,
    /// Run nothing, and draw the report again from the runs.csv in --out
    #[arg(long, requires = "out", conflicts_with = "paths")]
    redraw: bool,

    #[command(flatten)]
    experiment: ExperimentOptions,

    /// The numbers of variables
    #[arg(long, value_name = "LIST", default_value = "50", value_parser = sizes, help_heading = RANDOM)]
    vars: Vec<values::List<usize>>,
    /// Clauses per variable
    #[arg(long, value_name = "LIST", default_value = "0:8:0.2", value_parser = decimal::list, help_heading = RANDOM)]
    ratios: values::List<Decimal>,
    /// The formulas for each size and ratio
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = values::count(u32::MAX.into()), help_heading = RANDOM)]
    samples: usize,
    /// The literals in each clause
    #[arg(long, value_name = "K", default_value_t = 3, help_heading = RANDOM)]
    width: usize,
    /// Hide a solution in each formula
    #[arg(long, help_heading = RANDOM)]
    planted: bool,

    /// They reach each contestant as words, before its own.
    #[command(flatten)]
    _engine_options: EngineOptions,
}

fn sizes(text: &str) -> Result<values::List<usize>, String> {
    let whole = |size: &Decimal| {
        size.to_string()
            .parse()
            .map_err(|_| format!("{size} is not a whole number"))
    };
    decimal::list(text)?.iter().map(whole).collect()
}

/// For each value, what it adds to a contestant's name and to its options.
type Sweep = values::List<(String, String)>;

fn sweep(text: &str) -> Result<Sweep, String> {
    let (option, values) = text
        .rsplit_once('=')
        .ok_or("expected an option and an equals sign first")?;
    let flag = if option.contains('.') { "--set=" } else { "--" };
    let step = |value| {
        (
            format!("{option}={value}"),
            format!("{flag}{option}={value}"),
        )
    };
    Ok(decimal::list(values)?.iter().map(step).collect())
}

/// What a contestant may be given.
#[derive(clap::Parser)]
#[command(args_override_self = true)]
struct Config {
    #[arg(long)]
    engine: Option<EngineKind>,
    #[command(flatten)]
    options: EngineOptions,
}

impl Arguments {
    fn contestants(&self) -> Result<Vec<Contestant>, String> {
        let sweep = self.vary.as_deref().unwrap_or_default();
        let first_word = Vec::from_iter(sweep.first().map(|(_, word)| word.clone()));
        let swept = parse_options::<Config>("--vary", &first_word)?
            .options
            .engine();
        let common =
            experiments::spelled(&|argument| argument.get_help_heading() == Some("Engine options"));
        let engines = self.engines.iter().map(|engine| (engine.name(), &[][..]));
        let configs = self
            .config
            .iter()
            .map(|config| (&*config.name, &*config.words));
        let mut contestants = Vec::new();
        for (name, own) in engines.chain(configs) {
            let config: Config = parse_options(name, own)?;
            let engine = config
                .engine
                .or(EngineKind::named(name))
                .or(config.options.engine());
            let engine = engine.ok_or(format!("the options of {name:?} need an --engine"))?;
            // The solver's default mix also runs bit-parallel walks, whose work is not counted in flips.
            let rule = if engine == EngineKind::WalkSat {
                "--walk-rule=skc"
            } else {
                ""
            };
            let is_swept = !sweep.is_empty() && swept.is_none_or(|swept| swept == engine);
            let unvaried = [Default::default()];
            for (varied, word) in if is_swept { sweep } else { &unvaried } {
                let options = format!("{rule}{common} {} {word}", own.join(" "));
                let words = shlex::split(&options).unwrap_or_default();
                let mut settings = Race::new();
                parse_options::<Config>(name, &words)?
                    .options
                    .apply(&mut settings);
                contestants.push(Contestant {
                    name: Text::new(format!("{name} {varied}").trim_end()),
                    engine,
                    settings,
                    options: Text::new(words.join(" ")),
                    varied: Text::new(varied),
                });
            }
        }
        if let Some(engine) = swept.filter(|&swept| contestants.iter().all(|c| c.engine != swept)) {
            return Err(format!(
                "--vary tunes the {engine} engine, which is not among the contestants"
            ));
        }
        experiments::check_distinct(contestants.iter().map(|contestant| &contestant.name))?;
        Ok(contestants)
    }
}

pub(super) fn run(arguments: &Arguments) -> CommandResult {
    let options = &arguments.experiment;
    if arguments.redraw {
        return options.redraw(|table| Ok(compare::report(&from_csv(table, Run::FIRST_COLUMNS)?)));
    }

    let experiment = Experiment {
        files: find_formulas(&arguments.paths)?,
        sizes: distinct(arguments.vars.concat()),
        ratios: arguments.ratios.clone(),
        width: arguments.width,
        planted: arguments.planted,
        samples: arguments.samples,
        seed: arguments.seed,
        contestants: arguments.contestants()?,
        runs: arguments.runs,
        tick_limit: arguments.limit.as_nanos().try_into().unwrap_or(u64::MAX),
        interrupt: long_run::interrupt_on_signal()?,
        invocation: experiments::invocation("compare", |argument| {
            arguments.paths.is_empty() || argument.get_help_heading() != Some(RANDOM)
        }),
    };
    experiment.check()?;
    let folder = options.folder()?;
    if let Some(folder) = folder {
        options.output.check_vacant(&folder.join(RUNS))?;
    }

    let threads = arguments.threads.unwrap_or_else(process::cores);
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build_global()?;
    let bar = long_run::progress_bar(experiment.formula_count(), "formulas");
    let runs = experiment.run(|path| options.read(path, &bar), || bar.inc(1))?;
    drop(bar);

    let saved = match folder {
        Some(folder) if !runs.is_empty() => replace_file(&folder.join(RUNS), &to_csv(&runs, true)),
        _ => Ok(()),
    };
    // If the runs cannot be saved, the tables are still worth showing.
    let code = options.publish(compare::report(&runs), folder.filter(|_| saved.is_ok()));
    saved?;
    if code.is_ok() && experiment.interrupt.is_raised() {
        return Ok(long_run::interrupted(
            "only the formulas that were finished at every point count",
        ));
    }
    code
}
