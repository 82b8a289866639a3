//! The differential fuzzer: seeded formulas, raced under seeded settings, with every answer checked.
//!
//! A model is checked against the formula, and a proof in every way the checker has. A refutation without a proof is
//! held against brute force or a second race that gives one. A failure is shrunk and printed as DIMACS.
//!
//! [`incremental`] does the like for sequences of calls to the incremental solver, and [`steered`] for races
//! that start from hints or checkpoints. [`theories`] hides clauses in a propagator, beside XORs and weighted sums.
//!
//! `cargo test` runs a slice of each. Their long runs take their seeds from the environment:
//!
//! ```sh
//! RACESAT_FUZZ_FIRST=0 RACESAT_FUZZ_COUNT=200000 cargo test --lib differential::long_run -- --ignored --nocapture
//! ```
//!
//! With `RACESAT_FUZZ_OUTSIDE` set, each proof also goes to drat-trim or dsr-trim.

mod circuits;
mod combinatorial;
mod formulas;
mod growth;
mod incremental;
mod outside;
mod settings;
mod shrink;
mod steered;
mod theories;

use std::collections::BTreeMap;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::cnf::Formula;
use crate::dimacs;
use crate::proof::{self, CheckError, Encoding, LratHints, Proof, ProofSystem};
use crate::race::{EngineKind, Race, Tuning, Verdict};
use crate::testing::{Dice, is_satisfiable, seeds_of_long_run};
use formulas::draw_formula;
use shrink::{compacted, shrink};

/// Formulas with this many variables in use are decided by brute force, and a complete engine must decide them too.
const FEW_VARIABLES: usize = 10;

/// The ticks within which it must.
const AMPLE_TICKS: u64 = 2_000_000_000;

/// How often a smaller formula is tried, where threads make a failure a matter of luck.
const THREADED_ATTEMPTS: usize = 4;

/// How many runs ended with each verdict, by winner.
type Tally = BTreeMap<(&'static str, &'static str), u64>;

/// Races on `formula`, and gives the verdict and the winner, or what is wrong.
fn examine(race: &Race, formula: &Formula) -> Result<(&'static str, &'static str), String> {
    let compact = compacted(formula);
    let is_tiny = compact.variable_count() <= FEW_VARIABLES;
    let must_answer = is_tiny && settings::always_answers(race);
    let race = Race {
        tick_limit: if must_answer {
            Some(AMPLE_TICKS)
        } else {
            race.tick_limit
        },
        ..race.clone()
    };
    let outcome = race.run(formula).map_err(|error| error.to_string())?;
    let verdict = match (outcome.verdict, outcome.proof) {
        (Verdict::Satisfiable(model), _) if formula.is_satisfied_by(&model) => "satisfiable",
        (Verdict::Satisfiable(_), _) => return Err("the model is wrong".into()),
        (Verdict::Unknown, _) if must_answer => {
            return Err("a tiny formula is left undecided".into());
        }
        (Verdict::Unknown, _) => "unknown",
        (Verdict::Unsatisfiable, _) if is_tiny && is_satisfiable(&compact) => {
            return Err("there is a model".into());
        }
        (Verdict::Unsatisfiable, Some(mut proof)) => {
            check_in_every_way(formula, &mut proof, race.proof_system)
                .map_err(|error| format!("the proof is wrong: {error}"))?;
            if std::env::var_os("RACESAT_FUZZ_OUTSIDE").is_some() {
                outside::check(formula, &mut proof, race.proof_system)?;
            }
            "unsatisfiable"
        }
        (Verdict::Unsatisfiable, None) if race.proof_folder.is_some() => {
            return Err("the proof is missing".into());
        }
        (Verdict::Unsatisfiable, None) if is_tiny => "unsatisfiable",
        (Verdict::Unsatisfiable, None) => match examine(&settings::second_opinion(), formula)?.0 {
            "satisfiable" => return Err("a second race finds a model".into()),
            "unknown" => "unconfirmed",
            confirmed => confirmed,
        },
    };
    Ok((verdict, outcome.winner.map_or("none", EngineKind::name)))
}

fn check_in_every_way(
    formula: &Formula,
    proof: &mut Proof,
    system: ProofSystem,
) -> Result<(), CheckError> {
    proof.check_strictly(formula)?;
    if system == ProofSystem::Substitution {
        // LRAT has no witnesses.
        return proof
            .check(formula, LratHints::Discard, &|| false)
            .map(drop);
    }
    let mut lrat = Vec::new();
    proof
        .check(formula, LratHints::Keep, &|| false)?
        .write_lrat(&mut lrat, Encoding::Binary)?;
    proof::check(formula, &mut &lrat[..], None, LratHints::Discard, &|| false).map(drop)
}

/// As [`examine`], with a panic as one more way to be wrong.
fn survive(race: &Race, formula: &Formula) -> Result<(&'static str, &'static str), String> {
    catch_unwind(AssertUnwindSafe(|| examine(race, formula)))
        .unwrap_or_else(|_| Err("a panic".into()))
}

/// Tries each seed, on `threads` threads if that is given. Panics with a small formula at the first failure.
fn fuzz(seeds: Range<u64>, threads: Option<usize>) -> Tally {
    let mut tally = Tally::new();
    for seed in seeds {
        let mut dice = Dice::new(seed);
        let formula = draw_formula(&mut dice);
        let mut race = settings::draw_race(&mut dice);
        race.threads = threads.unwrap_or(race.threads);
        match survive(&race, &formula) {
            Ok(result) => *tally.entry(result).or_default() += 1,
            Err(failure) => {
                let attempts = if race.threads > 1 {
                    THREADED_ATTEMPTS
                } else {
                    1
                };
                let small = shrink(&formula, |smaller| {
                    (0..attempts).any(|_| survive(&race, smaller).is_err())
                });
                let mut text = Vec::new();
                dimacs::write_formula(&mut text, &small).unwrap();
                panic!(
                    "seed {seed}: {failure}\n{}\n{}",
                    settings::describe(&race),
                    String::from_utf8_lossy(&text)
                );
            }
        }
    }
    tally
}

fn count(tally: &Tally, verdict: &str) -> u64 {
    tally
        .iter()
        .filter(|((found, _), _)| *found == verdict)
        .map(|(_, count)| count)
        .sum()
}

#[test]
fn quick_slice() {
    let tally = fuzz(0..400, None);
    assert!(
        count(&tally, "satisfiable") > 100 && count(&tally, "unsatisfiable") > 100,
        "{tally:?}"
    );
}

#[test]
fn the_ends_of_each_range_give_right_answers() {
    let mut seeds = 0..;
    for (name, declared, _) in Tuning::default().entries() {
        let is_its_engine = |kind: &&EngineKind| name.starts_with(&kind.name()[..4]);
        let (Some(range), Some(&kind)) = (
            &declared.range,
            EngineKind::NAMEABLE.iter().find(is_its_engine),
        ) else {
            continue;
        };
        for end in [range.start(), range.end()] {
            let mut race = Race::new().engines([kind]).threads(1);
            // A list takes just one count of numbers.
            let mut settings =
                (1..10).map(|count| format!("{name}={}", vec![end.to_string(); count].join(",")));
            assert!(
                settings.any(|setting| race.tuning.set(&setting).is_ok()),
                "{name}={end}"
            );
            race.tick_limit = Some(300_000);
            for seed in seeds.by_ref().take(2) {
                race.proof_folder = (seed % 2 == 0).then(std::env::temp_dir);
                // Some ends keep an engine from answering. The race itself checks any model.
                let formula = draw_formula(&mut Dice::new(seed));
                let outcome = catch_unwind(AssertUnwindSafe(|| race.run(&formula).unwrap()));
                let outcome = outcome.unwrap_or_else(|_| panic!("{name}={end}, seed {seed}"));
                if let Some(mut proof) = outcome.proof {
                    assert!(
                        proof.check_strictly(&formula).is_ok(),
                        "{name}={end}, seed {seed}"
                    );
                }
            }
        }
    }
}

#[test]
fn far_more_threads_than_cores() {
    for (seeds, threads) in [(1000..1030, 16), (2000..2015, 64)] {
        let tally = fuzz(seeds, Some(threads));
        assert!(
            count(&tally, "satisfiable") > 0 && count(&tally, "unsatisfiable") > 0,
            "{tally:?}"
        );
    }
}

#[test]
fn a_deterministic_race_repeats_its_model_and_its_counters() {
    for seed in 0..60 {
        let mut dice = Dice::new(seed);
        let formula = draw_formula(&mut dice);
        let mut race = settings::draw_race(&mut dice).deterministic(true);
        race.threads = dice.within(2..=9);
        race.conflict_limit = dice.one_in(4).then_some(30);
        let course = || {
            let outcome = race.run(&formula).unwrap();
            let work = outcome.engines.into_iter().map(|report| report.counters);
            (outcome.verdict, outcome.winner, Vec::from_iter(work))
        };
        assert_eq!(course(), course(), "seed {seed}");
    }
}

#[test]
#[ignore = "takes minutes; see the module's documentation"]
fn long_run() {
    for ((verdict, winner), runs) in fuzz(seeds_of_long_run(200_000), None) {
        println!("{verdict:14}{winner:12}{runs:8}");
    }
}
