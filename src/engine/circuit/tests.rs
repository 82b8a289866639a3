//! The sweep on miters whose answer is known, and on spoilt ones against clause learning.
//!
//! The long run takes its seeds from the environment, as those of the module `differential` do:
//!
//! ```sh
//! RACESAT_FUZZ_COUNT=50000 cargo test --lib circuit::tests::long_run -- --ignored
//! ```

use std::ops::Range;

use super::exhaustive::tests::disguised;
use super::*;
use crate::cnf::{Formula, Normalised};
use crate::engine::{ExtraClauses, Step, Stop, Task, Team};
use crate::proof::{ProofLog, ProofSystem};
use crate::race::{EngineKind, Race, Verdict};
use crate::testing::miters::{keep_needed_directions, rewritten_miter, spoil};
use crate::testing::{Dice, Draft, assert_refutes, is_satisfiable, small_formula, uniform_formula};

/// Runs a team in turn to its end, and checks its model or proof. Returns whether there is a model, if it tells.
fn sweep(
    formula: &Formula,
    members: usize,
    wants_proof: bool,
    extra_clauses: &ExtraClauses,
) -> Option<bool> {
    let (stop, normalised) = (Stop::default(), Normalised::new(formula));
    let (folder, numbering) = (std::env::temp_dir(), normalised.numbering.clone());
    let log = wants_proof.then(|| ProofLog::new(&folder, numbering, ProofSystem::Resolution));
    let task = Task {
        seed: 1,
        members,
        proof: log.clone(),
        ..Task::plain(&normalised.formula, &stop)
    };
    // The formula's size seeds the values, so that a failure repeats. One time in four they are the shipped ones.
    let dice = &mut Dice::new(formula.literals().len() as u64);
    let options = if dice.one_in(4) {
        Options::DEFAULT
    } else {
        Options {
            sweep: true,
            // With a small value, further members would give up.
            large_literals: 1e6,
            ..Options::drawn(dice)
        }
    };
    let team = SweepTeam::new(task, options, extra_clauses.clone(), true);
    let mut engines: Vec<_> = (0..members).map(|index| team.member(index)).collect();
    let answer = loop {
        let mut steps = engines.iter_mut().map(|engine| engine.run(5_000));
        if let Some(step) = steps.find(|step| !matches!(step, Step::Paused)) {
            break step;
        }
    };
    drop(engines);
    match answer {
        Step::Satisfied(model) => assert!(normalised.formula.is_satisfied_by(&model)),
        Step::Refuted => {
            if let Some(log) = log {
                assert_refutes(formula, &mut log.finish().expect("room for the proof"));
            }
            return Some(false);
        }
        Step::Paused | Step::GaveUp => return None,
    }
    Some(true)
}

fn fuzz(seeds: Range<u64>) {
    for seed in seeds {
        let (mut draft, dice) = (Draft::default(), &mut Dice::new(seed));
        let (size, has_fault, is_spoilt) = (
            dice.pick(&[2, 5, 10, 20, 40]),
            dice.one_in(2),
            dice.one_in(3),
        );
        rewritten_miter(&mut draft, dice, size, has_fault);
        if dice.one_in(4) {
            keep_needed_directions(&mut draft);
        }
        if is_spoilt {
            spoil(&mut draft, dice);
        }
        let (formula, extra_clauses) = (disguised(&draft, dice), ExtraClauses::default());
        let caught = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            sweep(
                &formula,
                dice.pick(&[1, 1, 2, 3]),
                dice.one_in(2),
                &extra_clauses,
            )
        }));
        let answer = caught.unwrap_or_else(|_| panic!("seed {seed}"));
        if !is_spoilt {
            assert_eq!(answer, Some(has_fault), "seed {seed}");
        }
        if is_spoilt || has_fault {
            let outcome = Race::new().engines([EngineKind::Cdcl]).run(&formula);
            let verdict = outcome.expect("an outcome").verdict;
            assert_eq!(
                answer,
                Some(verdict != Verdict::Unsatisfiable),
                "seed {seed}"
            );
            if let Verdict::Satisfiable(model) = verdict {
                for batch in extra_clauses.since(0) {
                    assert!(batch.clauses.is_satisfied_by(&model), "seed {seed}");
                }
            }
        }
    }
}

#[test]
fn miters_in_every_encoding_get_their_answer_and_a_proof() {
    fuzz(0..50);
}

#[test]
#[ignore = "takes minutes; see the module's documentation"]
fn long_run() {
    fuzz(crate::testing::seeds_of_long_run(50_000));
}

#[test]
fn agrees_with_brute_force_on_formulas_that_are_no_circuits() {
    for seed in 0..500 {
        let formula = small_formula(seed);
        let answer = sweep(&formula, 1, seed % 2 == 0, &ExtraClauses::default());
        assert_eq!(answer, Some(is_satisfiable(&formula)), "seed {seed}");
    }
}

fn commuted_multipliers(bits: usize) -> Formula {
    let mut draft = Draft::default();
    let (a, b) = (draft.several(bits), draft.several(bits));
    let (product, swapped) = (draft.low_product(&a, &b), draft.low_product(&b, &a));
    draft.require_difference(&product, &swapped);
    disguised(&draft, &mut Dice::new(3))
}

#[test]
fn hard_pairs_are_shared_out_and_proved_by_cases() {
    for members in [1, 3] {
        let extra_clauses = ExtraClauses::default();
        assert_eq!(
            sweep(&commuted_multipliers(6), members, true, &extra_clauses),
            Some(false)
        );
        assert!(!extra_clauses.since(0).is_empty());
    }
}

#[test]
fn the_race_leaves_a_multiplier_to_the_circuit_engine() {
    let outcome = Race::new()
        .run(&commuted_multipliers(9))
        .expect("an outcome");
    assert_eq!(
        (outcome.verdict, outcome.winner),
        (Verdict::Unsatisfiable, Some(EngineKind::Circuit))
    );
}

#[test]
fn peeling_finds_every_gate_of_a_shuffled_circuit_of_tables() {
    let (mut draft, dice) = (Draft::default(), &mut Dice::new(5));
    let mut signals = draft.several(8);
    for _ in 0..100 {
        let (output, inputs) = (draft.fresh(), dice.shuffled(signals.iter().copied()));
        for row in 0..64 {
            let differs = (0..6).map(|input| inputs[input].negated_if(row >> input & 1 == 1));
            draft.add(differs.chain([output.negated_if(dice.one_in(2))]));
        }
        signals.push(output);
    }
    let formula = disguised(&draft, dice);
    assert!(
        Task::plain(&formula, &Stop::default())
            .circuit(&mut 0)
            .unwrap()
            .constraints()
            .is_empty()
    );
}

#[test]
fn an_input_of_two_multiplexers_is_not_taken_for_the_output_of_a_third() {
    for seed in 0..20 {
        let (mut draft, dice) = (Draft::default(), &mut Dice::new(seed));
        let [condition, shared, a, b] = [(); 4].map(|()| draft.fresh());
        let mut outputs = [
            draft.ite(condition, shared, a),
            draft.ite(condition, b, shared),
        ];
        for _ in 0..3 {
            outputs = outputs.map(|output| {
                let [select, other] = [(); 2].map(|()| draft.fresh());
                draft.ite(select, output, other)
            });
        }
        let formula = disguised(&draft, dice);
        assert!(
            Task::plain(&formula, &Stop::default())
                .circuit(&mut 0)
                .unwrap()
                .constraints()
                .is_empty(),
            "seed {seed}"
        );
    }
}

#[test]
fn a_formula_without_gates_is_given_up_by_every_member() {
    let (formula, stop) = (uniform_formula(1, 3000, 12_000, 3), Stop::default());
    let task = Task {
        seed: 1,
        members: 2,
        ..Task::plain(&formula, &stop)
    };
    let team = SweepTeam::new(task, Options::DEFAULT, ExtraClauses::default(), false);
    for index in 0..2 {
        assert!(matches!(team.member(index).run(10_000_000), Step::GaveUp));
    }
}
