//! The view *Experiment*: `racesat compare` on one thread, with its report drawn anew as the rounds come in.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::Deserialize;
use serde_json::json;

use super::host;

use crate::engine::walk::WalkRule;
use crate::io::Failure;
use crate::lab::compare::{self, Contestant, Experiment};
use crate::lab::decimal;
use crate::lab::generate::Recipe;
use crate::lab::records::{RUNS, Text, to_csv};
use crate::platform::Instant;
use crate::race::{EngineKind, Race};

/// The runs of this many formulas take some hundred megabytes to report.
const FORMULA_LIMIT: usize = 100_000;

/// The default of `--limit`: a second.
const TICK_LIMIT: u64 = 1_000_000_000;

/// The least time between two reports. They also take no more than a fifth of the time.
const REPORT_INTERVAL: Duration = Duration::from_millis(250);

#[derive(Deserialize)]
pub(super) struct Request {
    vars: usize,
    ratios: String,
    width: usize,
    samples: usize,
    seed: u64,
}

impl Request {
    pub(super) fn answer(self) -> Result<(), Failure> {
        let Self {
            vars,
            ratios,
            width,
            samples,
            seed,
        } = self;
        let mut experiment = Experiment {
            sizes: vec![vars],
            ratios: decimal::list(&ratios)?,
            width,
            samples,
            seed,
            contestants: vec![
                contestant(EngineKind::Dpll, ""),
                contestant(EngineKind::WalkSat, "--walk-rule=skc"),
            ],
            runs: 1,
            tick_limit: TICK_LIMIT,
            ..Experiment::default()
        };
        let (points, total) = (experiment.ratios.len(), experiment.formula_count());
        if total > FORMULA_LIMIT {
            return Err(format!(
                "the page runs at most {FORMULA_LIMIT} formulas; `racesat compare` takes more"
            )
            .into());
        }
        experiment.check()?;
        // They have parsed, so without blanks they are one word to a shell.
        let ratios = ratios.replace(char::is_whitespace, "");
        let (mut done, mut next_report) = (BTreeMap::new(), Instant::now());
        for index in 0..total {
            done.insert(index, experiment.sample(index, |_| None)?);
            host::reply(json!({ "formulas": done.len(), "total": total }));
            let start = Instant::now();
            if done.len() % points != 0 || start < next_report && done.len() < total {
                continue;
            }
            // The rounds so far are an experiment of their own, which is what remains if the user stops here.
            let rounds = done.len() / points;
            let command = format!(
                "racesat compare --vars {vars} --ratios {ratios} --width {width} --samples {rounds} --seed {seed}"
            );
            experiment.invocation = Text::new(&command);
            let runs = experiment.table(done.clone());
            let report = compare::report(&runs).ok_or("there are no runs")?;
            let mut files = report.files();
            files.push((RUNS.to_owned(), to_csv(&runs, true)));
            // One reply, so that a stop cannot come between the files and their command.
            let files = files
                .iter()
                .map(|(name, bytes)| (name, String::from_utf8_lossy(bytes)));
            let files = serde_json::Value::from_iter(files);
            host::reply(json!({ "report": files, "rounds": rounds, "command": command }));
            next_report = start + REPORT_INTERVAL.max(5 * start.elapsed());
        }
        Ok(())
    }
}

fn contestant(engine: EngineKind, options: &str) -> Contestant {
    let mut settings = Race::new();
    settings.walk.rule = Some(WalkRule::Skc);
    Contestant {
        name: Text::new(engine),
        engine,
        settings,
        options: Text::new(options),
        varied: Text::default(),
    }
}

/// A formula of `racesat generate`, as an example.
#[derive(Deserialize)]
pub(super) struct Random {
    vars: usize,
    clauses: u64,
    seed: u64,
}

impl Random {
    pub(super) fn answer(self) -> Result<(), Failure> {
        let recipe = Recipe {
            variables: self.vars,
            clauses: self.clauses,
            width: 3,
            planted: false,
            seed: self.seed,
        };
        recipe.check()?;
        host::written("text", |out| recipe.write(out))
    }
}
