//! Engines side by side on the same formulas: random ones over a grid of sizes and clause ratios, or given files.
//!
//! Invariant: everything but the times follows from the [`Experiment`]. A formula's seed depends only on its place in
//! the grid, each run has one thread, and its limit is counted work, never the clock.

mod summary;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};
use rayon::iter::{ParallelBridge, ParallelIterator};
use serde::{Deserialize, Serialize, Serializer};

pub(crate) use summary::report;

use super::decimal::Decimal;
use super::generate::Recipe;
use super::records::{FORMAT, Text};
use crate::cnf::Formula;
use crate::engine::Interrupt;
use crate::io::Failure;
use crate::platform::timed;
use crate::race::{EngineKind, Race, Verdict};

/// All runs stay in memory until the end, which this many keep to a few gigabytes.
const RUN_LIMIT: usize = 20_000_000;

/// Every thread holds a formula and its engine, which this many literals or variables keep to a few gigabytes.
const SIZE_LIMIT: u64 = 100_000_000;

/// A spreadsheet rounds numbers of more than 15 digits, which would spoil a longer seed.
const SEED_BITS: u32 = 48;

/// The referee gets the contestants' limit, but at least this many ticks: about a second.
const LEAST_REFEREE_TICKS: u64 = 1_000_000_000;

/// What a run has found out about its formula, or all runs together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Answer {
    Sat,
    Unsat,
    /// No run on the formula has answered.
    Undecided,
    /// The run has used up its work.
    Limit,
    /// The run is not made, since its engine cannot refute and the formula has no model.
    #[default]
    Skipped,
}

/// A row of `runs.csv`.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Run {
    vars: usize,
    /// Empty for a given formula, as the width is.
    ratio: Text,
    clauses: usize,
    width: Option<usize>,
    /// Of a random formula, and of each contestant's first run.
    seed: u64,
    formula: Answer,
    /// The contestant's name.
    engine: Text,
    result: Answer,
    /// The name of the engine's most telling counter, and its count.
    unit: Text,
    work: Option<u64>,
    #[serde(serialize_with = "without_exponent")]
    seconds: Option<f64>,
    /// Counts from 0, and is added to the seed.
    run: u64,
    planted: bool,
    file: Text,
    /// The engine's name, which in format 1 is the contestant's.
    method: Text,
    options: Text,
    varied: Text,
    /// In the first row only.
    invocation: Text,
    format: u32,
}

fn without_exponent<S: Serializer>(seconds: &Option<f64>, out: S) -> Result<S::Ok, S::Error> {
    seconds
        .map(|seconds| format!("{seconds:.9}"))
        .serialize(out)
}

impl Run {
    pub(crate) const FIRST_COLUMNS: &str =
        "vars,ratio,clauses,width,seed,formula,engine,result,unit,work,seconds,";

    fn is_random(&self) -> bool {
        self.file.is_empty()
    }
}

/// An engine with its settings.
pub(crate) struct Contestant {
    pub(crate) name: Text,
    pub(crate) engine: EngineKind,
    pub(crate) settings: Race,
    /// The settings, as `solve` takes them.
    pub(crate) options: Text,
    /// In a sweep over an option, `OPTION=VALUE`, with which the name ends after a blank.
    pub(crate) varied: Text,
}

#[derive(Default)]
pub(crate) struct Experiment {
    /// If there are any, they take the place of the grid.
    pub(crate) files: Vec<PathBuf>,
    /// The numbers of variables.
    pub(crate) sizes: Vec<usize>,
    pub(crate) ratios: Box<[Decimal]>,
    pub(crate) width: usize,
    pub(crate) planted: bool,
    /// The formulas at each size and ratio.
    pub(crate) samples: usize,
    pub(crate) seed: u64,
    /// With distinct names.
    pub(crate) contestants: Vec<Contestant>,
    /// The seeds that each contestant gets on each formula.
    pub(crate) runs: usize,
    pub(crate) tick_limit: u64,
    pub(crate) interrupt: Interrupt,
    /// The command line that repeats the experiment.
    pub(crate) invocation: Text,
}

impl Experiment {
    fn point_count(&self) -> usize {
        self.sizes.len() * self.ratios.len()
    }

    pub(crate) fn formula_count(&self) -> usize {
        match self.files.len() {
            0 => self.point_count().saturating_mul(self.samples),
            files => files,
        }
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        if self.formula_count() > RUN_LIMIT / self.runs / self.contestants.len() {
            return Err(format!("an experiment can have at most {RUN_LIMIT} runs"));
        }
        for recipe in (0..self.point_count()).map(|index| self.recipe(index)) {
            let literals = recipe.clauses.saturating_mul(recipe.width as u64);
            if literals.max(recipe.variables as u64) > SIZE_LIMIT {
                return Err(format!(
                    "the formula from `{recipe}` is beyond an experiment's limit of {SIZE_LIMIT} literals or variables"
                ));
            }
            recipe.check()?;
        }
        Ok(())
    }

    /// Makes an experiment that has passed its check, on the threads of the current pool, and calls `on_formula` after each formula. A file for which `read`
    /// has no formula is left out.
    ///
    /// Each round takes one formula at every point. So a burst of load on the machine slows all points alike, and an
    /// interrupt leaves the whole grid with fewer samples.
    pub(crate) fn run(
        &self,
        read: impl Fn(&Path) -> Option<Formula> + Sync,
        on_formula: impl Fn() + Sync,
    ) -> Result<Vec<Run>, Failure> {
        let goes_on = || !self.interrupt.is_raised();
        let attempts = (0..self.formula_count())
            .take_while(|_| goes_on())
            .par_bridge()
            .filter_map(|index| {
                let runs = self.sample(index, &read);
                on_formula();
                goes_on().then(|| Ok((index, runs?)))
            });
        Ok(self.table(attempts.collect::<Result<_, Failure>>()?))
    }

    /// The rows of `runs.csv` for the rounds that are complete, from the runs on the formulas with these numbers.
    pub(crate) fn table(&self, mut done: BTreeMap<usize, Vec<Run>>) -> Vec<Run> {
        let points = if self.files.is_empty() {
            self.point_count()
        } else {
            1
        };
        let unbroken = (0..).take_while(|index| done.contains_key(index)).count();
        let mut runs = Vec::new();
        for point in 0..points {
            for round in 0..unbroken / points {
                runs.extend(done.remove(&(round * points + point)).unwrap_or_default());
            }
        }
        if let Some(first) = runs.first_mut() {
            first.invocation = self.invocation.clone();
        }
        runs
    }

    fn ratio(&self, index: usize) -> Decimal {
        self.ratios[index % self.ratios.len()]
    }

    /// Formulas are numbered by round, then size, then ratio.
    fn recipe(&self, index: usize) -> Recipe {
        let variables = self.sizes[index / self.ratios.len() % self.sizes.len()];
        let clauses = self.ratio(index).clauses(variables);
        let round = index / self.point_count();
        let place = [variables as u64, clauses, self.width as u64, round as u64];
        let scramble = |seed: u64| SplitMix64::seed_from_u64(seed).next_u64();
        let seed = place
            .into_iter()
            .fold(scramble(self.seed), |seed, part| scramble(seed ^ part))
            >> (64 - SEED_BITS);
        Recipe {
            variables,
            clauses,
            width: self.width,
            planted: self.planted,
            seed,
        }
    }

    /// All runs on the formula with this number.
    pub(crate) fn sample(
        &self,
        index: usize,
        read: impl Fn(&Path) -> Option<Formula>,
    ) -> Result<Vec<Run>, Failure> {
        let mut blank = Run {
            seed: self.seed,
            planted: self.planted,
            format: FORMAT,
            ..Run::default()
        };
        let formula = if let Some(path) = self.files.get(index) {
            let Some(formula) = read(path) else {
                return Ok(Vec::new());
            };
            blank.file = Text::new(path.display());
            formula
        } else {
            let recipe = self.recipe(index);
            blank.ratio = Text::new(self.ratio(index));
            blank.width = Some(self.width);
            blank.seed = recipe.seed;
            recipe.formula()
        };
        blank.vars = formula.written().variables;
        blank.clauses = formula.written().clauses;
        let mut runs = Vec::new();
        for contestant in &self.contestants {
            runs.extend((0..self.runs as u64).map(|run| Run {
                engine: contestant.name.clone(),
                run,
                method: Text::new(contestant.engine),
                options: contestant.options.clone(),
                varied: contestant.varied.clone(),
                ..blank.clone()
            }));
        }
        self.contest(&formula, &mut runs)?;
        Ok(runs)
    }

    /// Makes the runs. Engines that cannot refute come last, and are spared a formula
    /// without a model. So what the others leave open goes to a referee first: the automatic race.
    fn contest(&self, formula: &Formula, runs: &mut [Run]) -> Result<(), Failure> {
        let mut known = if self.planted {
            Answer::Sat
        } else {
            Answer::Undecided
        };
        for can_refute in [true, false] {
            if !can_refute && known == Answer::Undecided {
                let ticks = self.tick_limit.max(LEAST_REFEREE_TICKS);
                self.measure(Race::new(), ticks, formula, &mut Run::default(), &mut known)?;
            }
            for (contestant, runs) in self.contestants.iter().zip(runs.chunks_mut(self.runs)) {
                if contestant.engine.can_refute() == can_refute
                    && (can_refute || known != Answer::Unsat)
                {
                    for run in runs {
                        let race = contestant.settings.clone().engines([contestant.engine]);
                        self.measure(race, self.tick_limit, formula, run, &mut known)?;
                    }
                }
            }
        }
        for run in runs {
            run.formula = known;
        }
        Ok(())
    }

    /// Fills in how `run` ends and what it costs, and adds its answer to what is `known`.
    fn measure(
        &self,
        mut race: Race,
        ticks: u64,
        formula: &Formula,
        run: &mut Run,
        known: &mut Answer,
    ) -> Result<(), Failure> {
        race.tick_limit = Some(ticks);
        race.interrupt = self.interrupt.clone();
        race.seed = run.seed.wrapping_add(run.run);
        let (outcome, time) = timed(|| race.run(formula));
        let outcome = outcome?;
        run.seconds = Some(time.as_secs_f64());
        run.result = match outcome.verdict {
            Verdict::Satisfiable(_) => Answer::Sat,
            Verdict::Unsatisfiable => Answer::Unsat,
            Verdict::Unknown => Answer::Limit,
        };
        match (*known, run.result) {
            (Answer::Sat, Answer::Unsat) | (Answer::Unsat, Answer::Sat) => {
                return Err(format!(
                    "internal error: the engines disagree on the formula {} with the seed {}",
                    run.file, run.seed
                )
                .into());
            }
            (_, Answer::Limit) => {}
            (_, answer) => *known = answer,
        }
        let counter = outcome
            .engines
            .first()
            .and_then(|report| report.counters.first());
        let &(unit, work) = counter.unwrap_or(&("", 0));
        run.unit = Text::new(unit);
        run.work = Some(work);
        Ok(())
    }
}
