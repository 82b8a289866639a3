//! Races that start from somewhere: from hints, good and bad, or from the checkpoints of races that were cut short.
//!
//! Half the formulas are small enough for brute force. The others reach more of the engines' state, and a refutation of
//! one is held against a second race with a proof.

use std::error::Error;
use std::ops::Range;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::shrink::compacted;
use super::{Tally, count, draw_formula, examine, settings};
use crate::cnf::{Formula, Lit, Var};
use crate::engine::Checkpoint;
use crate::race::{EngineKind, Keeper, Race, Verdict};
use crate::testing::{Dice, is_satisfiable, seeds_of_long_run, uniform_formula};

const BRUTE_FORCE_VARIABLES: usize = 14;

struct Memory {
    formula: std::sync::OnceLock<Formula>,
    checkpoint: Mutex<Checkpoint>,
    interval: Duration,
}

impl Keeper for Memory {
    fn is_for(&self, formula: &Formula) -> Option<bool> {
        self.formula.get().map(|known| known == formula)
    }

    fn resume(&self, formula: &Formula) -> Result<Checkpoint, Box<dyn Error + Send + Sync>> {
        assert_eq!(self.formula.get_or_init(|| formula.clone()), formula);
        Ok(self.checkpoint.lock().unwrap().clone())
    }

    fn keep(&self, checkpoint: &Checkpoint) {
        *self.checkpoint.lock().unwrap() = checkpoint.clone();
    }

    fn interval(&self) -> Duration {
        self.interval
    }
}

fn memory(interval: Duration) -> Arc<Memory> {
    Arc::new(Memory {
        formula: Default::default(),
        checkpoint: Mutex::default(),
        interval,
    })
}

fn draw_case(dice: &mut Dice) -> Formula {
    let most = dice.pick(&[BRUTE_FORCE_VARIABLES, 80]);
    let fits = |formula: &Formula| (most / 3..=most).contains(&formula.variable_count());
    std::iter::repeat_with(|| compacted(&draw_formula(dice)))
        .find(fits)
        .unwrap()
}

/// Hints may repeat and contradict each other, and name variables that the formula does not have.
fn with_hints(race: Race, formula: &Formula, dice: &mut Dice) -> Race {
    let variables = formula.variable_count() + 2;
    let mut draw = |most| Vec::from_iter((0..dice.below(most)).map(|_| dice.lit(variables)));
    let (phases, preferred) = (draw(2 * variables), draw(variables));
    race.phases(phases)
        .prefer(preferred.into_iter().map(Lit::var))
}

/// Checks the answer of `race`, and counts it.
fn judge(race: &Race, formula: &Formula, seed: u64, tally: &mut Tally) {
    let (verdict, winner) =
        examine(race, formula).unwrap_or_else(|failure| panic!("seed {seed}: {failure}"));
    let is_small = formula.variable_count() <= BRUTE_FORCE_VARIABLES;
    assert!(
        !(is_small && verdict == "unsatisfiable" && is_satisfiable(formula)),
        "seed {seed}"
    );
    *tally.entry((verdict, winner)).or_default() += 1;
}

fn fuzz_hints(seeds: Range<u64>) -> Tally {
    let mut tally = Tally::new();
    for seed in seeds {
        let dice = &mut Dice::new(seed);
        let formula = draw_case(dice);
        let race = with_hints(settings::draw_race(dice), &formula, dice);
        judge(&race, &formula, seed, &mut tally);
    }
    tally
}

/// Each piece has settings of its own, as when a job moves to another machine. Also returns how many cases ended
/// from a saved search, and how many from refuted cubes.
fn fuzz_resumption(seeds: Range<u64>) -> (Tally, [u64; 2]) {
    let (mut tally, mut resumed) = (Tally::new(), [0; 2]);
    for seed in seeds {
        let dice = &mut Dice::new(seed);
        let keeper = memory(dice.pick(&[Duration::ZERO, Duration::MAX]));
        let looks_ahead = dice.one_in(5);
        // At the threshold the tree is large, and a subtree that is wrongly left out may hold all models.
        let (formula, least_ticks) = match looks_ahead {
            true => (uniform_formula(seed, 70, 300, 3), 4000),
            false => (draw_case(dice), 500),
        };
        let piece = |dice: &mut Dice| {
            let mut race = Race {
                proof_folder: None,
                keeper: Some(keeper.clone()),
                ..settings::draw_race(dice)
            };
            if looks_ahead {
                race.engines = vec![EngineKind::Lookahead];
            }
            // Preferred variables make for larger trees.
            if dice.one_in(if looks_ahead { 2 } else { 6 }) {
                with_hints(race, &formula, dice)
            } else {
                race
            }
        };
        let mut answers = Vec::new();
        for _ in 0..dice.within(1..=5) {
            let race = Race {
                tick_limit: Some(least_ticks << dice.below(8)),
                ..piece(dice)
            };
            answers.push(race.run(&formula).unwrap().verdict);
        }
        let Checkpoint {
            search,
            refuted_cubes,
            ..
        } = keeper.checkpoint.lock().unwrap().clone();
        resumed[0] += u64::from(search.is_some());
        resumed[1] += u64::from(!refuted_cubes.is_empty());
        judge(&piece(dice), &formula, seed, &mut tally);
        if answers.contains(&Verdict::Unsatisfiable) {
            let opinion = examine(&settings::second_opinion(), &formula);
            assert_ne!(opinion.unwrap().0, "satisfiable", "seed {seed}");
        }
    }
    (tally, resumed)
}

#[track_caller]
fn assert_both_verdicts(tally: &Tally, least: u64) {
    assert!(
        count(tally, "satisfiable").min(count(tally, "unsatisfiable")) > least,
        "{tally:?}"
    );
}

#[test]
fn hints_never_change_a_verdict() {
    assert_both_verdicts(&fuzz_hints(0..300), 50);
}

#[test]
fn resumed_races_answer_rightly() {
    let (tally, [searches, trees]) = fuzz_resumption(0..400);
    assert_both_verdicts(&tally, 50);
    assert!(searches > 100 && trees > 10, "{searches} and {trees}");
}

#[test]
#[ignore = "takes minutes; see the documentation of the module above"]
fn long_run_with_hints() {
    println!("{:?}", fuzz_hints(seeds_of_long_run(50_000)));
}

#[test]
#[ignore = "takes minutes; see the documentation of the module above"]
fn long_run_with_checkpoints() {
    println!("{:?}", fuzz_resumption(seeds_of_long_run(50_000)));
}

#[test]
fn a_search_in_pieces_ends_about_as_soon_as_a_whole_one() {
    let formula = uniform_formula(3, 170, 760, 3);
    for (kind, counter, ticks) in [
        (EngineKind::Cdcl, "decisions", 25_000_000),
        (EngineKind::Lookahead, "nodes", 400_000),
    ] {
        let race = Race::new().engines([kind]);
        let whole = race.run(&formula).unwrap().total(counter);
        let race = Race {
            tick_limit: Some(ticks),
            keeper: Some(memory(Duration::MAX)),
            ..race
        };
        let (mut pieces, mut work) = (0, 0);
        let verdict = loop {
            let outcome = race.run(&formula).unwrap();
            (pieces, work) = (pieces + 1, work + outcome.total(counter));
            assert!(
                work < 2 * whole,
                "{kind}: {work} in {pieces} pieces, against {whole}"
            );
            if outcome.verdict != Verdict::Unknown {
                break outcome.verdict;
            }
        };
        assert!(
            verdict == Verdict::Unsatisfiable && pieces > 2,
            "{kind}: {pieces}"
        );
    }
}

#[test]
fn a_model_as_the_hint_saves_the_search() {
    let formula = uniform_formula(2, 200, 820, 3);
    let Verdict::Satisfiable(model) = Race::new().run(&formula).unwrap().verdict else {
        panic!("the formula has a model")
    };
    for (kind, counter) in [
        (EngineKind::Cdcl, "conflicts"),
        (EngineKind::Dpll, "conflicts"),
        (EngineKind::WalkSat, "flips"),
    ] {
        let outcome = Race::new()
            .engines([kind])
            .phases(model.literals())
            .run(&formula)
            .unwrap();
        assert_eq!((outcome.winner, outcome.total(counter)), (Some(kind), 0));
    }
    let outcome = Race::new().phases(model.literals()).run(&formula).unwrap();
    assert_eq!(
        (outcome.verdict, outcome.winner),
        (Verdict::Satisfiable(model), None)
    );
}

#[test]
fn the_preferred_variable_gets_its_phase() {
    // Exactly one of eight is true, and the phases want them all.
    let vars = || Var::first(8);
    let pairs =
        vars().flat_map(|a| Var::first(a.index()).map(move |b| vec![a.negative(), b.negative()]));
    let formula: Formula = pairs.chain([vars().map(Var::positive).collect()]).collect();
    for kind in [EngineKind::Cdcl, EngineKind::Dpll] {
        for var in vars() {
            let race = Race::new()
                .engines([kind])
                .phases(vars().map(Var::positive))
                .prefer([var]);
            let verdict = race.run(&formula).unwrap().verdict;
            assert!(
                matches!(verdict, Verdict::Satisfiable(model) if model.value(var)),
                "{kind}"
            );
        }
    }
}

#[test]
fn a_race_that_is_stopped_during_elimination_leaves_the_checkpoint_alone() {
    let dice = &mut Dice::new(1);
    let line = |_| {
        format!(
            "x{} 0\n",
            Vec::from_iter(dice.clause(60, 30).iter().map(Lit::to_string)).join(" ")
        )
    };
    let text = format!("p cnf 60 50\n{}", String::from_iter((0..50).map(line)));
    let formula = crate::dimacs::read(text.as_bytes()).unwrap().formula;
    let race = Race {
        keeper: Some(Arc::new(Untouchable)),
        ..Race::new()
    };
    race.interrupt.raise();
    assert_eq!(race.run(&formula).unwrap().verdict, Verdict::Unknown);
}

struct Untouchable;

impl Keeper for Untouchable {
    fn is_for(&self, _: &Formula) -> Option<bool> {
        Some(false)
    }

    fn resume(&self, _: &Formula) -> Result<Checkpoint, Box<dyn Error + Send + Sync>> {
        Err("the checkpoint is for another formula".into())
    }

    fn keep(&self, _: &Checkpoint) {}

    fn interval(&self) -> Duration {
        Duration::MAX
    }
}
