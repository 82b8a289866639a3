//! The engine against brute force, against clause learning, and on multipliers with one planted input.

use super::*;
use crate::cnf::{Formula, Lit, Normalised, Var};
use crate::engine::Stop;
use crate::proof::{ProofLog, ProofSystem};
use crate::race::{EngineKind, Race, Verdict};
use crate::testing::miters::{keep_needed_directions, rewritten_miter, spoil};
use crate::testing::{Dice, Draft, assert_refutes, is_satisfiable, small_formula, uniform_formula};

/// Runs a team in turn to its end. Returns whether there is a model, if it can tell, and the blocks that it tried.
fn simulate(formula: &Formula, members: usize) -> (Option<bool>, u64) {
    simulate_into(formula, members, None)
}

/// As [`simulate`], with a proof that is checked.
fn simulate_and_prove(formula: &Formula, members: usize) -> Option<bool> {
    let normalised = Normalised::new(formula);
    let numbering = normalised.numbering.clone();
    let log = ProofLog::new(&std::env::temp_dir(), numbering, ProofSystem::Resolution);
    let (answer, _) = simulate_into(&normalised.formula, members, Some(log.clone()));
    if answer == Some(false) {
        assert_refutes(formula, &mut log.finish().expect("room for the proof"));
    }
    answer
}

fn simulate_into(
    formula: &Formula,
    members: usize,
    proof: Option<ProofLog>,
) -> (Option<bool>, u64) {
    let stop = Stop::default();
    let team = ExhaustiveTeam::new(
        Task {
            seed: 1,
            members,
            proof,
            ..Task::plain(formula, &stop)
        },
        Options {
            chunk_bits: 1,
            ..Options::DEFAULT
        },
    );
    let mut engines: Vec<_> = (0..members).map(|index| team.member(index)).collect();
    loop {
        let steps: Vec<Step> = engines.iter_mut().map(|engine| engine.run(5_000)).collect();
        let blocks = engines.iter().map(|engine| engine.counters()[0].1).sum();
        for step in &steps {
            match step {
                Step::Satisfied(model) => {
                    assert!(
                        model.variable_count() == formula.variable_count()
                            && formula.is_satisfied_by(model)
                    );
                    return (Some(true), blocks);
                }
                Step::Refuted => return (Some(false), blocks),
                Step::Paused | Step::GaveUp => {}
            }
        }
        if steps.iter().all(|step| matches!(step, Step::GaveUp)) {
            return (None, blocks);
        }
    }
}

fn count_inputs(formula: &Formula) -> Option<usize> {
    let stop = Stop::default();
    let task = Task::plain(formula, &stop);
    let (mut search, budget) = (InputSearch::new(&task), &mut Budget::new(u64::MAX, &stop));
    while matches!(
        search.advance(&Options::DEFAULT, budget),
        Ok(Search::Unfinished)
    ) {}
    search.inputs()
}

/// The draft under other names and signs, in another order, and without repeated variables in a clause.
pub(crate) fn disguised(draft: &Draft, dice: &mut Dice) -> Formula {
    let names: Vec<Lit> = dice
        .shuffled(Var::first(draft.variables))
        .iter()
        .map(|var| var.lit(dice.one_in(2)))
        .collect();
    let rename = |lit: &Lit| names[lit.var().index()].negated_if(!lit.is_positive());
    let formula: Formula = dice
        .shuffled(&draft.clauses)
        .iter()
        .map(|c| c.iter().map(rename).collect::<Vec<_>>())
        .collect();
    Normalised::new(&formula).formula.into_owned()
}

/// The clause that is false just where `bits` spell `number`.
fn differs(bits: &[Lit], number: usize) -> Vec<Lit> {
    bits.iter()
        .enumerate()
        .map(|(place, bit)| bit.negated_if(number >> place & 1 == 1))
        .collect()
}

#[test]
fn agrees_with_brute_force() {
    for seed in 0..1500 {
        let formula = small_formula(seed);
        assert_eq!(
            simulate(&formula, 1 + seed as usize % 3).0,
            Some(is_satisfiable(&formula)),
            "seed {seed}"
        );
    }
}

#[test]
fn refutations_of_small_formulas_are_proved() {
    for seed in 0..1500 {
        let formula = small_formula(seed);
        let answer = simulate_and_prove(&formula, 1 + seed as usize % 3);
        assert_eq!(answer, Some(is_satisfiable(&formula)), "seed {seed}");
    }
}

#[test]
fn refutations_through_one_sided_and_spoilt_gates_are_proved() {
    let mut proved = 0;
    for seed in 0..300 {
        let (mut draft, dice) = (Draft::default(), &mut Dice::new(seed));
        rewritten_miter(&mut draft, dice, 5, false);
        if dice.one_in(2) {
            keep_needed_directions(&mut draft);
        }
        if dice.one_in(3) {
            spoil(&mut draft, dice);
        }
        let formula = disguised(&draft, dice);
        if count_inputs(&formula).is_some_and(|inputs| inputs <= 10) {
            proved += usize::from(simulate_and_prove(&formula, 1 + dice.below(2)) == Some(false));
        }
    }
    assert!(proved > 50, "{proved}");
}

#[test]
fn a_refutation_whose_proof_could_not_be_checked_is_left_to_others() {
    let formula = uniform_formula(1, 30, 300, 3);
    assert_eq!(simulate(&formula, 1).0, Some(false));
    assert_eq!(simulate_and_prove(&formula, 1), None);
}

#[test]
fn agrees_with_clause_learning_where_blocks_are_skipped() {
    let mut satisfiable = 0;
    for seed in 0..200 {
        let formula = uniform_formula(seed, 26, 120, 3);
        let verdict = Race::new()
            .engines([EngineKind::Cdcl])
            .run(&formula)
            .expect("an outcome")
            .verdict;
        let has_model = verdict != Verdict::Unsatisfiable;
        assert_eq!(
            simulate(&formula, 1 + seed as usize % 3).0,
            Some(has_model),
            "seed {seed}"
        );
        satisfiable += usize::from(has_model);
    }
    assert!((40..160).contains(&satisfiable), "{satisfiable}");
}

#[test]
fn the_one_input_on_which_two_multipliers_differ_is_found() {
    for seed in 0..60 {
        let (mut draft, dice) = (Draft::default(), &mut Dice::new(seed));
        let inputs = draft.several(16);
        let (a, b) = inputs.split_at(8);
        let (product, mut swapped) = (draft.low_product(a, b), draft.low_product(b, a));
        let is_faulty = seed % 4 > 0;
        if is_faulty {
            let trigger: Vec<Lit> = differs(&inputs, dice.below(1 << 16))
                .iter()
                .map(|&lit| !lit)
                .collect();
            let (fault, place) = (draft.and(&trigger), dice.below(8));
            swapped[place] = draft.xor(swapped[place], fault);
        }
        draft.require_difference(&product, &swapped);
        assert_eq!(
            simulate(&disguised(&draft, dice), 1 + dice.below(3)).0,
            Some(is_faulty),
            "seed {seed}"
        );
    }
}

#[test]
fn blocks_are_skipped_once_the_low_bits_of_a_product_are_wrong() {
    // An odd product of 13 bits has one partner for each odd factor, and all of these are then forbidden.
    let (mut draft, dice) = (Draft::default(), &mut Dice::new(1));
    let (a, b) = (draft.several(13), draft.several(13));
    let (product, swapped) = (draft.low_product(&a, &b), draft.low_product(&b, &a));
    for lit in differs(&product, 0x1235) {
        draft.add([!lit]);
    }
    draft.add(differs(&swapped, 0x1235));
    let (answer, blocks) = simulate(&disguised(&draft, dice), 1);
    assert!(
        answer == Some(false) && blocks < (1 << (26 - 11)) / 8,
        "{answer:?} {blocks}"
    );
}

#[test]
fn every_instruction_set_finds_the_same_model_in_the_same_block() {
    let (formula, stop) = (uniform_formula(3, 30, 110, 3), Stop::default());
    let plain = Task::plain(&formula, &stop);
    let mut search = InputSearch::new(&plain);
    while let Search::Unfinished = search
        .advance(&Options::DEFAULT, &mut Budget::new(u64::MAX, &stop))
        .expect("no limit")
    {}
    let task = Task {
        seed: 1,
        ..Task::plain(&formula, &stop)
    };
    let finds = Vectors::available().map(|vectors| {
        let chunks = Chunks::new(
            Schedule::new(&search.order, &mut task.rng(0), &Options::DEFAULT),
            &Options::DEFAULT,
        );
        let mut simulator = Simulator::new(&formula, &chunks, vectors);
        let Step::Satisfied(model) = simulator.advance(u64::MAX) else {
            panic!("no model with {vectors:?}")
        };
        (model, simulator.tried)
    });
    let finds: Vec<_> = finds.collect();
    assert!(formula.is_satisfied_by(&finds[0].0) && finds.iter().all(|find| *find == finds[0]));
}

#[test]
fn a_formula_with_many_inputs_is_given_up() {
    assert_eq!(simulate(&uniform_formula(1, 300, 1200, 3), 2), (None, 0));
}

#[test]
fn and_gates_that_are_written_row_by_row_need_no_inputs_of_their_own() {
    const INPUTS: usize = 6;
    let (mut formula, dice) = (Formula::new(), &mut Dice::new(3));
    for output in INPUTS..400 {
        let first = dice.below(output - 1);
        let [a, b, gate] = [first, output - 1, output].map(Var::new);
        for (x, y) in [(false, false), (false, true), (true, false), (true, true)] {
            formula.add_clause(&[a.lit(!x), b.lit(!y), gate.lit(x && !y)]);
        }
    }
    assert_eq!(count_inputs(&formula), Some(INPUTS));
}

#[test]
fn inputs_that_feed_only_xors_and_copies_are_found_by_peeling() {
    // Rounds of a toy cipher, whose inner signals all occur more often than the key does.
    let (mut draft, dice) = (Draft::default(), &mut Dice::new(2));
    let mut state: Vec<Lit> = draft
        .several(12)
        .iter()
        .map(|&key| draft.and(&[key]))
        .collect();
    for _ in 0..40 {
        let mix = |at: usize| {
            let product = draft.and(&[state[(at + 1) % 12], state[(at + 3) % 12]]);
            let sum = draft.xor(state[at], state[(at + 7) % 12]);
            draft.xor(sum, product)
        };
        state = (0..12).map(mix).collect();
    }
    let (formula, stop) = (disguised(&draft, dice), Stop::default());
    assert_eq!(
        Task::plain(&formula, &stop)
            .circuit(&mut 0)
            .unwrap()
            .sources()
            .len(),
        12
    );
}

#[test]
fn no_member_waits_for_one_that_has_left() {
    let (formula, stop) = (uniform_formula(1, 30, 200, 3), Stop::default());
    // The first member leaves while it looks for inputs, in the middle of a chunk, or not before the answer.
    let mut answers = [0; 2];
    for ticks in (0..400).map(|step| step * 5_000) {
        let team = ExhaustiveTeam::new(
            Task {
                seed: 1,
                members: 2,
                ..Task::plain(&formula, &stop)
            },
            Options::DEFAULT,
        );
        let (mut leaving, mut staying) = (team.member(0), team.member(1));
        if matches!(leaving.run(ticks), Step::Paused) {
            let was_simulating = leaving.counters()[0].1 > 0;
            drop(leaving);
            let step = staying.run(1 << 40);
            assert!(
                matches!(step, Step::Refuted) || !was_simulating && matches!(step, Step::GaveUp),
                "{ticks}: {step:?}"
            );
            answers[usize::from(was_simulating)] += 1;
        }
    }
    assert!(answers.iter().all(|&count| count > 0), "{answers:?}");
}

#[test]
fn the_key_of_a_cipher_is_found_by_simulation_though_cleaning_takes_its_outputs() {
    for seed in 0..4 {
        let (mut draft, dice) = (Draft::default(), &mut Dice::new(seed));
        let mut state = draft.several(16);
        for _ in 0..40 {
            let mix = |at: usize| {
                let product = draft.and(&[state[(at + 1) % 16], state[(at + 3) % 16]]);
                let sum = draft.xor(state[at], state[(at + 7) % 16]);
                draft.xor(sum, product)
            };
            state = (0..16).map(mix).collect();
        }
        for output in state {
            draft.add([output.negated_if(dice.one_in(2))]);
        }
        let mut race = crate::race::Race {
            tick_limit: Some(200_000_000),
            ..Default::default()
        };
        race.tuning.circuit.looking_share = 1.0;
        race.tuning.circuit.sweep = false;
        let outcome = race.run(&disguised(&draft, dice)).unwrap();
        assert!(outcome.total("blocks") > 0, "seed {seed}: {outcome:?}");
    }
}
