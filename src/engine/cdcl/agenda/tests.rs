//! Unrolled designs goal by goal, against simulation of all their inputs and the proof checker.

use super::*;
use crate::cnf::Normalised;
use crate::engine::cdcl::CdclTeam;
use crate::engine::cdcl::store::Tracer;
use crate::engine::{Checkpoint, ExtraClauses, PhaseExchange, Rng, Task, Team};
use crate::race::{EngineKind, Race, Verdict};
use crate::testing::designs::unrolled_design;
use crate::testing::{Dice, Draft, assert_refutes, lit};
use rand_xoshiro::rand_core::SeedableRng;

/// A design, whether it can fail, and tiny settings under which even a small one gets an agenda.
fn drawn_case(dice: &mut Dice) -> (Formula, bool, Options) {
    let (mut draft, size) = (Draft::default(), dice.pick(&[6, 12, 24]));
    let can_fail = unrolled_design(&mut draft, dice, size);
    let formula: Formula = dice.shuffled(draft.clauses).into_iter().collect();
    let options = Options {
        agenda_literals: 0,
        first_cone_share: 100,
        ..Options::drawn(dice)
    };
    (
        Normalised::new(&formula).formula.into_owned(),
        can_fail,
        options,
    )
}

fn empty_solver(formula: &Formula, options: Options) -> Cdcl {
    Cdcl::without_clauses(formula, options, Rng::seed_from_u64(0), Tracer::default())
}

fn fuzz(seeds: std::ops::Range<u64>) -> [usize; 2] {
    let mut with_agenda = [0; 2];
    for seed in seeds {
        let dice = &mut Dice::new(seed);
        let (formula, can_fail, options) = drawn_case(dice);
        let others =
            [EngineKind::Circuit, EngineKind::Structure].map(|kind| dice.one_in(3).then_some(kind));
        let race = Race {
            tuning: crate::race::Tuning {
                cdcl: options,
                ..Default::default()
            },
            proof_folder: dice.pick(&[true, true, false]).then(std::env::temp_dir),
            head_start: 0,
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
        let agenda = Agenda::of(&formula, options, &Stop::default());
        with_agenda[usize::from(can_fail)] += usize::from(agenda.is_some());
    }
    with_agenda
}

#[test]
fn designs_get_their_answer_and_a_proof() {
    let with_agenda = fuzz(0..600);
    assert!(
        with_agenda.iter().all(|&count| count > 100),
        "{with_agenda:?}"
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
        let Some(mut agenda) = Agenda::of(&formula, options, &stop) else {
            continue;
        };
        let is_implied = |clause: &[Lit]| {
            let mut denied = formula.clone();
            clause.iter().for_each(|&lit| denied.add_clause(&[!lit]));
            let outcome = Race::new().engines([EngineKind::Dpll]).run(&denied);
            outcome.expect("an outcome").verdict == Verdict::Unsatisfiable
        };
        let mut solver = empty_solver(&formula, options);
        let answer = (0..).find_map(|turn| {
            let pair = dice.clause(formula.variable_count(), 2);
            let facts = match dice.one_in(2) {
                true => vec![vec![pair[0]]],
                false => vec![vec![pair[0], !pair[1]], vec![!pair[0], pair[1]]],
            };
            if turn < 40 && facts.iter().all(|clause| is_implied(clause)) {
                facts_noted += usize::from(can_fail);
                solver.add_implied(&agenda.note_implied(&facts.into_iter().collect()));
            }
            let ticks = if turn < 20 { 0 } else { 3000 };
            Some(agenda.solve(&mut solver, ticks, &stop))
                .filter(|step| !matches!(step, Step::Paused))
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
            let team = CdclTeam::new(
                task,
                options,
                ExtraClauses::default(),
                PhaseExchange::default(),
            )
            .resuming(&checkpoint);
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
    let (options, stop) = (
        Options {
            agenda_literals: 0,
            ..Options::default()
        },
        Stop::default(),
    );
    let mut agenda = Agenda::of(&formula, options, &stop).expect("goals");
    let step = agenda.solve(&mut empty_solver(&formula, options), u32::MAX.into(), &stop);
    assert!(matches!(step, Step::Satisfied(model) if model.holds(lit(-1))));
    assert!(100 * agenda.supply.loaded_clauses() < formula.clause_count());
}
