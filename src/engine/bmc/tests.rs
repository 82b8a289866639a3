//! Unrolled designs goal by goal, against simulation of all their inputs and the proof checker.

use super::*;
use crate::cnf::{Formula, Lit, Normalised};
use crate::engine::Stop;
use crate::race::{EngineKind, Race, Tuning, Verdict};
use crate::testing::designs::unrolled_design;
use crate::testing::{Dice, Draft, assert_refutes, lit};

/// A design, whether it can fail, and tiny settings under which even a small one is solved goal by goal.
fn drawn_case(dice: &mut Dice) -> (Formula, bool, Tuning) {
    let (mut draft, size) = (Draft::default(), dice.pick(&[6, 12, 24]));
    let can_fail = unrolled_design(&mut draft, dice, size);
    if dice.one_in(4) {
        crate::testing::miters::keep_needed_directions(&mut draft);
    }
    let formula: Formula = dice.shuffled(draft.clauses).into_iter().collect();
    let mut options = Tuning::drawn(dice);
    options.bmc = Options {
        goals: true,
        literals: 0,
        circuit: 0.0,
        first_cone_share: 100,
        ..options.bmc
    };
    (
        Normalised::new(&formula).formula.into_owned(),
        can_fail,
        options,
    )
}

fn team<'a>(formula: &'a Formula, stop: &'a Stop, options: &Tuning) -> BmcTeam<'a> {
    BmcTeam::new(
        Task::plain(formula, stop),
        options.bmc,
        options.cdcl,
        ExtraClauses::default(),
    )
}

fn fuzz(seeds: std::ops::Range<u64>) -> [usize; 2] {
    let mut with_goals = [0; 2];
    for seed in seeds {
        let dice = &mut Dice::new(seed);
        let (formula, can_fail, options) = drawn_case(dice);
        let others =
            [EngineKind::Circuit, EngineKind::Structure].map(|kind| dice.one_in(3).then_some(kind));
        let race = Race {
            tuning: options,
            proof_folder: dice.pick(&[true, true, false]).then(std::env::temp_dir),
            ..Race::new()
        };
        let outcome = race
            .engines(others.into_iter().flatten().chain([EngineKind::Cdcl]))
            .threads(dice.pick(&[1, 1, 2, 4]))
            .run(&formula)
            .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert_ne!(outcome.verdict, Verdict::Unknown, "seed {seed}");
        assert_eq!(
            outcome.verdict != Verdict::Unsatisfiable,
            can_fail,
            "seed {seed}"
        );
        if let Some(mut proof) = outcome.proof {
            assert_refutes(&formula, &mut proof);
        }
        let stop = Stop::default();
        let team = team(&formula, &stop, &options);
        let goals = Goals::of(&team);
        with_goals[usize::from(can_fail)] += usize::from(goals.is_some());
    }
    with_goals
}

#[test]
fn designs_get_their_answer_and_a_proof() {
    let with_goals = fuzz(0..600);
    assert!(
        with_goals.iter().all(|&count| count > 100),
        "{with_goals:?}"
    );
}

#[test]
#[ignore = "takes minutes; its seeds come from the environment, as those of `differential` do"]
fn long_run() {
    println!("{:?}", fuzz(crate::testing::seeds_of_long_run(50_000)));
}

#[test]
fn facts_that_hold_in_every_model_keep_the_answer_whenever_they_come() {
    let mut facts_noted = 0;
    for seed in 0..600 {
        let (dice, stop) = (&mut Dice::new(seed), Stop::default());
        let (formula, can_fail, options) = drawn_case(dice);
        let team = team(&formula, &stop, &options);
        let Some(mut goals) = Goals::of(&team) else {
            continue;
        };
        let is_implied = |clause: &[Lit]| {
            let mut denied = formula.clone();
            clause.iter().for_each(|&lit| denied.add_clause(&[!lit]));
            let outcome = Race::new().engines([EngineKind::Dpll]).run(&denied);
            outcome.expect("an outcome").verdict == Verdict::Unsatisfiable
        };
        let answer = (0..).find_map(|turn| {
            let pair = dice.clause(formula.variable_count(), 2);
            let facts = match dice.one_in(2) {
                true => vec![vec![pair[0]]],
                false => vec![vec![pair[0], !pair[1]], vec![!pair[0], pair[1]]],
            };
            if turn < 40 && facts.iter().all(|clause| is_implied(clause)) {
                facts_noted += usize::from(can_fail);
                goals.note_implied(&facts.into_iter().collect());
            }
            let ticks = if turn < 20 { 0 } else { 3000 };
            Some(goals.run(ticks)).filter(|step| !matches!(step, Step::Paused))
        });
        match answer {
            Some(Step::Satisfied(model)) => assert!(formula.is_satisfied_by(&model), "seed {seed}"),
            _ => assert!(!can_fail, "seed {seed}"),
        }
    }
    assert!(facts_noted > 200, "{facts_noted}");
}

#[test]
fn a_checkpoint_holds_the_gates_that_were_still_to_come() {
    let mut resumed = 0;
    for seed in 0..200 {
        let (dice, stop) = (&mut Dice::new(seed), Stop::default());
        let (formula, can_fail, options) = drawn_case(dice);
        let mut checkpoint = Checkpoint::default();
        for ticks in [40 * formula.literals().len() as u64, u32::MAX.into()] {
            let task = Task::plain(&formula, &stop);
            let board = ExtraClauses::default();
            let team: Box<dyn Team> = if checkpoint.search.is_none() {
                Box::new(BmcTeam::new(task, options.bmc, options.cdcl, board))
            } else {
                Box::new(
                    cdcl::CdclTeam::new(task, options.cdcl, board, Default::default())
                        .resuming(&checkpoint),
                )
            };
            let mut worker = team.member(0);
            match worker.run(ticks) {
                Step::Satisfied(model) => assert!(formula.is_satisfied_by(&model), "seed {seed}"),
                Step::Refuted => assert!(!can_fail, "seed {seed}"),
                _ => resumed += usize::from(worker.save(&mut checkpoint)),
            }
        }
    }
    assert!(resumed > 50, "{resumed}");
}

#[test]
fn an_early_failure_is_found_without_loading_the_later_steps() {
    // A shift register of four bits, which fails when all are set.
    let mut draft = Draft::default();
    let mut state = draft.several(4);
    draft.add([!state[0]]);
    let mut failures = Vec::new();
    for _ in 0..300 {
        failures.push(draft.and(&state));
        let [input, enable] = [(); 2].map(|()| draft.fresh());
        let shifted = state[1..].iter().copied().chain([input]);
        let pairs = Vec::from_iter(shifted.zip(state.clone()));
        state = Vec::from_iter(
            pairs
                .into_iter()
                .map(|(new, old)| draft.ite(enable, new, old)),
        );
    }
    draft.add(failures);
    let formula: Formula = draft.clauses.into_iter().collect();
    let stop = Stop::default();
    let team = team(&formula, &stop, &Tuning::default());
    let mut goals = Goals::of(&team).expect("goals");
    let step = goals.run(u32::MAX.into());
    assert!(matches!(step, Step::Satisfied(model) if model.holds(lit(-1))));
    assert!(100 * goals.supply.loaded_clauses < formula.clause_count() as u64);
}
