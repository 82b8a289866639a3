//! Engines side by side on the same random formulas, over a grid of sizes and clause ratios.
//!
//! Invariant: everything but the times follows from the [`Experiment`]. A formula's seed depends only on its place in
//! the grid, each run has one thread, and its limit is counted work, never the clock.

mod charts;
mod files;
mod summary;

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};
use rayon::iter::{ParallelBridge, ParallelIterator};

pub(crate) use summary::{Cost, Group, PointSummary, SizeSummary, Subset};

use super::generate::{Recipe, RecipeError};
use super::ratio::Ratio;
use crate::cnf::Formula;
use crate::platform::os::thread_time;
use crate::race::{EngineKind, Race, RaceError, Verdict};

/// All runs stay in memory until the end, which this many formulas keep to a few gigabytes.
const FORMULA_LIMIT: usize = 10_000_000;

/// Every thread holds a formula and its engine, which this many literals or variables keep to a few gigabytes.
const SIZE_LIMIT: u64 = 100_000_000;

/// A spreadsheet rounds numbers of more than 15 digits, which would spoil a longer seed.
const SEED_BITS: u32 = 48;

/// The referee gets the contestants' limit, but at least this many ticks: about a second.
const LEAST_REFEREE_TICKS: u64 = 1_000_000_000;

#[derive(Debug, thiserror::Error)]
pub(crate) enum CompareError {
    #[error(transparent)]
    Recipe(#[from] RecipeError),
    #[error(transparent)]
    Race(#[from] RaceError),
    #[error("an experiment can have at most {FORMULA_LIMIT} formulas")]
    TooManyFormulas,
    #[error(
        "the formula from `{0}` is beyond an experiment's limit of {SIZE_LIMIT} literals or variables"
    )]
    TooLarge(Recipe),
    #[error("internal error: the engines disagree on the formula from `{0}`")]
    Disagreement(Recipe),
}

pub(crate) struct Experiment {
    /// The numbers of variables, ascending.
    pub(crate) sizes: Vec<usize>,
    /// Ascending.
    pub(crate) ratios: Vec<Ratio>,
    pub(crate) width: usize,
    /// The formulas at each size and ratio; at least one.
    pub(crate) samples: usize,
    pub(crate) seed: u64,
    pub(crate) engines: Vec<EngineKind>,
    /// The engines' options, the limit on each run, and the interrupt.
    pub(crate) race: Race,
}

/// What a run found out about a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Answer {
    Satisfiable,
    Unsatisfiable,
    Unknown,
}

struct Run {
    answer: Answer,
    /// The engine's most telling counter, with its name.
    work: (&'static str, u64),
    seconds: f64,
}

/// One formula, and how each engine did on it.
struct Sample {
    recipe: Recipe,
    answer: Answer,
    /// In the experiment's order of engines. An engine that cannot refute is spared a refuted formula.
    runs: Vec<Option<Run>>,
}

/// The samples of an experiment, by size, then ratio.
pub(crate) struct Results<'a> {
    experiment: &'a Experiment,
    /// The samples at each point: fewer than planned after an interrupt.
    pub(crate) rounds: usize,
    samples: Vec<Sample>,
}

impl Experiment {
    fn point_count(&self) -> usize {
        self.sizes.len() * self.ratios.len()
    }

    pub(crate) fn formula_count(&self) -> usize {
        self.point_count().saturating_mul(self.samples)
    }

    pub(crate) fn check(&self) -> Result<(), CompareError> {
        if self.formula_count() > FORMULA_LIMIT {
            return Err(CompareError::TooManyFormulas);
        }
        for recipe in (0..self.point_count()).map(|point| self.recipe(point, 0)) {
            let literals = recipe.clauses.saturating_mul(recipe.width as u64);
            if literals.max(recipe.variables as u64) > SIZE_LIMIT {
                return Err(CompareError::TooLarge(recipe));
            }
            recipe.check()?;
        }
        Ok(())
    }

    /// Runs on the threads of the current pool, and calls `on_formula` after each formula.
    ///
    /// Each round takes one formula at every point. So a spell of load on the machine slows all points alike, and an
    /// interrupt leaves the whole grid with fewer samples.
    pub(crate) fn run(&self, on_formula: impl Fn() + Sync) -> Result<Results<'_>, CompareError> {
        let points = self.point_count();
        let goes_on = || !self.race.interrupt.is_raised();
        let attempts = (0..self.formula_count())
            .take_while(|_| goes_on())
            .par_bridge()
            .filter_map(|index| {
                let sample = self.sample(self.recipe(index % points, index / points));
                on_formula();
                goes_on().then(|| Ok((index, sample?)))
            });
        let mut done = attempts.collect::<Result<Vec<_>, CompareError>>()?;
        done.sort_unstable_by_key(|(index, _)| *index);
        let rounds = done
            .iter()
            .enumerate()
            .take_while(|(place, (index, _))| place == index)
            .count()
            / points;
        done.truncate(rounds * points);
        done.sort_by_key(|(index, _)| index % points);
        Ok(Results {
            experiment: self,
            rounds,
            samples: done.into_iter().map(|(_, sample)| sample).collect(),
        })
    }

    fn ratio(&self, point: usize) -> Ratio {
        self.ratios[point % self.ratios.len()]
    }

    fn recipe(&self, point: usize, round: usize) -> Recipe {
        let variables = self.sizes[point / self.ratios.len()];
        let clauses = self.ratio(point).clauses(variables);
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
            planted: false,
            seed,
        }
    }

    fn sample(&self, recipe: Recipe) -> Result<Sample, CompareError> {
        let formula = recipe.formula()?;
        let mut sample = Sample {
            recipe,
            answer: Answer::Unknown,
            runs: self.engines.iter().map(|_| None).collect(),
        };
        for can_refute in [true, false] {
            for (place, &engine) in self.engines.iter().enumerate() {
                let is_spared = !can_refute && sample.answer == Answer::Unsatisfiable;
                if engine.can_refute() != can_refute || is_spared {
                    continue;
                }
                let race = self.race.clone().engines([engine]);
                let run = measure(&race.threads(1).seed(recipe.seed), &formula)?;
                sample.answer = match (sample.answer, run.answer) {
                    (known, Answer::Unknown) | (Answer::Unknown, known) => known,
                    (known, found) if known == found => known,
                    _ => return Err(CompareError::Disagreement(recipe)),
                };
                sample.runs[place] = Some(run);
            }
            if can_refute && sample.answer == Answer::Unknown {
                sample.answer = measure(&self.referee(), &formula)?.answer;
            }
        }
        Ok(sample)
    }

    /// The automatic race, for the formulas that no contestant refutes or satisfies before local search has its turn.
    fn referee(&self) -> Race {
        Race {
            tick_limit: self.race.tick_limit.max(Some(LEAST_REFEREE_TICKS)),
            ..Race::new().interrupt(self.race.interrupt.clone())
        }
    }
}

fn measure(race: &Race, formula: &Formula) -> Result<Run, RaceError> {
    let start = thread_time();
    let outcome = race.run(formula)?;
    let seconds = thread_time().saturating_sub(start).as_secs_f64();
    let answer = match outcome.verdict {
        Verdict::Satisfiable(_) => Answer::Satisfiable,
        Verdict::Unsatisfiable => Answer::Unsatisfiable,
        Verdict::Unknown => Answer::Unknown,
    };
    let work = outcome
        .engines
        .first()
        .and_then(|report| report.counters.first().copied());
    Ok(Run {
        answer,
        work: work.unwrap_or(("steps", 0)),
        seconds,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::ratio::Ratios;
    use crate::testing::is_satisfiable;

    fn experiment(ratios: &str, engines: &[EngineKind]) -> Experiment {
        let ratios = ratios.parse::<Ratios>().unwrap().0;
        let race = Race {
            tick_limit: Some(1_000_000),
            ..Race::new()
        };
        Experiment {
            sizes: vec![10],
            ratios,
            width: 3,
            samples: 20,
            seed: 0,
            engines: engines.to_vec(),
            race,
        }
    }

    #[test]
    fn every_engine_agrees_with_brute_force() {
        let experiment = experiment("0:8:2", EngineKind::NAMEABLE);
        let results = experiment.run(|| ()).unwrap();
        assert_eq!(results.samples.len(), 100);
        for sample in &results.samples {
            let satisfiable = is_satisfiable(&sample.recipe.formula().unwrap());
            assert_eq!(
                sample.answer,
                if satisfiable {
                    Answer::Satisfiable
                } else {
                    Answer::Unsatisfiable
                }
            );
            for (&engine, run) in EngineKind::NAMEABLE.iter().zip(&sample.runs) {
                let must_answer =
                    engine.is_complete() || satisfiable && engine == EngineKind::WalkSat;
                let may_answer = satisfiable || engine.can_refute();
                let answer = run.as_ref().map(|run| run.answer);
                assert_eq!(answer.is_some(), may_answer, "{engine}");
                if must_answer || answer.is_some_and(|answer| answer != Answer::Unknown) {
                    assert_eq!(answer, Some(sample.answer), "{engine}");
                }
            }
        }
    }

    #[test]
    fn a_point_has_the_same_formulas_in_any_grid() {
        let (alone, among_others) = (experiment("4", &[]), experiment("3,4", &[]));
        assert_eq!(alone.recipe(0, 5).seed, among_others.recipe(1, 5).seed);
        assert_ne!(alone.recipe(0, 5).seed, among_others.recipe(0, 5).seed);
    }

    #[test]
    fn local_search_alone_is_measured_on_the_satisfiable_formulas() {
        let experiment = experiment("5", &[EngineKind::WalkSat]);
        let results = experiment.run(|| ()).unwrap();
        let formulas = results.samples.iter().map(|s| s.recipe.formula().unwrap());
        let satisfiable = formulas.filter(is_satisfiable).count();
        assert!((6..20).contains(&satisfiable));
        let point = &results.summary()[0].points[0];
        assert_eq!((point.satisfiable, point.undecided), (satisfiable, 0));
        let cost = point.costs[0].as_ref().unwrap();
        assert_eq!((cost.runs, cost.finished), (satisfiable, satisfiable));
    }

    #[test]
    fn an_undecided_formula_does_not_count_as_satisfiable() {
        let experiment = experiment("1", &[EngineKind::WalkSat]);
        let mut results = experiment.run(|| ()).unwrap();
        results.samples[0].answer = Answer::Unknown;
        let point = &results.summary()[0].points[0];
        assert_eq!(point.undecided, 1);
        assert_eq!(point.costs[0].as_ref().unwrap().runs, 19);
    }

    #[test]
    fn neither_a_few_formulas_nor_empty_ones_give_a_median() {
        let experiment = experiment("0,2,7", &[EngineKind::Dpll, EngineKind::WalkSat]);
        let size = &experiment.run(|| ()).unwrap().summary()[0];
        assert!((1..6).contains(&size.points[2].satisfiable));
        let has_medians = |point: &PointSummary| point.costs.iter().map(Option::is_some).collect();
        let medians: Vec<Vec<bool>> = size.points.iter().map(has_medians).collect();
        assert_eq!(medians, [[false; 3], [true; 3], [true, false, false]]);
        let winners = size.winners(Subset::Satisfiable);
        assert!(
            winners
                .iter()
                .all(|(_, from, to)| [from, to] == [&size.points[1].ratio; 2])
        );
    }

    #[test]
    fn an_interrupt_leaves_whole_rounds() {
        let experiment = experiment("1,2,3", &[EngineKind::Dpll]);
        let count = std::sync::atomic::AtomicUsize::new(0);
        let interrupt_the_thirtieth = || {
            if count.fetch_add(1, std::sync::atomic::Ordering::Relaxed) == 29 {
                experiment.race.interrupt.raise();
            }
        };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .build()
            .unwrap();
        let results = pool
            .install(|| experiment.run(interrupt_the_thirtieth))
            .unwrap();
        assert_eq!((results.rounds, results.samples.len()), (9, 27));
    }
}
