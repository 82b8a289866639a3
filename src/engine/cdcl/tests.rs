//! The engine against brute force and the proof checker, under tiny intervals.

use super::{CdclTeam, Options};
use crate::cnf::{Formula, Lit, Model, Var};
use crate::engine::{Checkpoint, ExtraClauses, PhaseExchange, Step, Stop, Task, Team};
use crate::proof::ProofWriter;
use crate::race::{EngineKind, Race, Verdict};
use crate::testing::{Dice, assert_refutes, is_satisfiable, lit, small_formula, uniform_formula};

/// Mostly tiny values, and now and then the shipped ones with inprocessing brought forward.
fn options_for(dice: &mut Dice) -> Options {
    if dice.one_in(8) {
        return Options {
            first_round: 0,
            round_patience: 0,
            ..Options::DEFAULT
        };
    }
    Options::drawn(dice)
}

#[test]
fn every_value_works_at_both_ends_of_its_range() {
    let entries = Options::default().table().len();
    for (entry, end) in (0..entries).flat_map(|entry| [(entry, 0), (entry, 1)]) {
        let dice = &mut Dice::new(entry as u64);
        let mut options = Options::drawn(dice);
        let (declared, value) = options.table().swap_remove(entry);
        let Some(range) = &declared.range else {
            continue;
        };
        assert!(
            value.parse(&[range.start(), range.end()][end].to_string()),
            "{}",
            declared.name
        );
        for formula in [
            miter(dice),
            grouped_choices(dice),
            uniform_formula(1, 40, 180, 3),
        ] {
            certified_answer(&formula, options, 1);
        }
    }
}

/// Solves with a proof, checks it or the model, and tells whether there is a model.
fn certified_answer(formula: &Formula, options: Options, threads: usize) -> bool {
    let race = Race {
        tuning: crate::race::Tuning {
            cdcl: options,
            ..Default::default()
        },
        proof_folder: Some(std::env::temp_dir()),
        ..Race::new()
    };
    let outcome = race
        .engines([EngineKind::Cdcl])
        .threads(threads)
        .run(formula)
        .expect("a checked model");
    assert_ne!(outcome.verdict, Verdict::Unknown);
    outcome
        .proof
        .map(|mut proof| assert_refutes(formula, &mut proof))
        .is_none()
}

/// Adds a gate that computes `table` of `inputs`, by one clause for each row, and returns its output.
fn add_gate(formula: &mut Formula, inputs: &[Lit], table: usize) -> Lit {
    let output = Var::new(formula.variable_count()).positive();
    for row in 0..1 << inputs.len() {
        let mut clause: Vec<_> = inputs
            .iter()
            .enumerate()
            .map(|(bit, lit)| lit.negated_if(row >> bit & 1 == 1))
            .collect();
        clause.push(output.negated_if(table >> row & 1 == 0));
        formula.add_clause(&clause);
    }
    output
}

/// Two copies of a random circuit, whose outputs are to differ. One gate of the second may be wrong.
fn miter(dice: &mut Dice) -> Formula {
    const TABLES: [(usize, usize); 6] = [
        (2, 0x8),
        (2, 0x6),
        (2, 0x6),
        (3, 0xd8),
        (3, 0xe8),
        (3, 0x96),
    ];
    let inputs = 4 + dice.below(8);
    let mut formula = Formula::with_variables(inputs);
    let mut wires: Vec<[Lit; 2]> = Var::first(inputs).map(|var| [var.positive(); 2]).collect();
    for _ in 0..5 + dice.below(40) {
        let (arity, table) = TABLES[dice.below(TABLES.len())];
        let chosen = dice.clause(wires.len(), arity);
        let fault = usize::from(dice.below(60) == 0);
        wires.push([0, 1].map(|copy| {
            let inputs: Vec<_> = chosen
                .iter()
                .map(|c| wires[c.var().index()][copy].negated_if(c.is_positive()))
                .collect();
            add_gate(&mut formula, &inputs, table ^ (fault * copy))
        }));
    }
    let differences: Vec<_> = wires
        .iter()
        .rev()
        .take(3)
        .map(|pair| add_gate(&mut formula, pair, 0x6))
        .collect();
    formula.add_clause(&differences);
    formula
}

/// Random clauses among groups in which at most one variable is true: the grids that variable addition looks for.
fn grouped_choices(dice: &mut Dice) -> Formula {
    let (groups, size) = (3 + dice.below(4), 5 + dice.below(3));
    let mut formula = Formula::with_variables(groups * size);
    for group in 0..groups {
        let members: Vec<_> = (0..size)
            .map(|member| Var::new(group * size + member).positive())
            .collect();
        formula.add_clause(&members);
        for a in 0..size {
            for b in 0..a {
                formula.add_clause(&[!members[a], !members[b]]);
            }
        }
    }
    for _ in 0..groups * size * (7 + dice.below(12)) {
        formula.add_clause(
            &dice
                .clause(groups * size, 2)
                .iter()
                .map(|lit| lit.var().negative())
                .collect::<Vec<_>>(),
        );
    }
    formula
}

#[test]
fn agrees_with_brute_force() {
    for seed in 0..2000 {
        let (formula, options) = (small_formula(seed), options_for(&mut Dice::new(seed)));
        assert_eq!(
            certified_answer(&formula, options, 1),
            is_satisfiable(&formula),
            "seed {seed}"
        );
    }
}

#[test]
fn answers_on_larger_formulas_are_certified_and_of_both_kinds() {
    let mut satisfiable = [0; 3];
    for seed in 0..900 {
        let dice = &mut Dice::new(seed);
        let family = seed as usize % 3;
        let formula = match family {
            0 => miter(dice),
            1 => grouped_choices(dice),
            _ => uniform_formula(seed, 50, 215, 3),
        };
        satisfiable[family] += usize::from(certified_answer(
            &formula,
            options_for(dice),
            1 + dice.below(5) / 3 * 2,
        ));
    }
    assert!(
        satisfiable.iter().all(|count| (10..290).contains(count)),
        "{satisfiable:?}"
    );
}

#[test]
fn congruence_closure_refutes_twin_circuits_without_search() {
    let mut formula = Formula::with_variables(40);
    let twins = [0, 1].map(|_| {
        let inputs = Var::first(40).map(Var::positive);
        inputs
            .reduce(|sum, input| add_gate(&mut formula, &[sum, input], 0x6))
            .expect("inputs")
    });
    let differ = add_gate(&mut formula, &twins, 0x6);
    formula.add_clause(&[differ]);
    let conflicts = |options: Options| {
        let race = Race {
            tuning: crate::race::Tuning {
                cdcl: Options {
                    first_round: 0,
                    round_patience: 0,
                    ..options
                },
                ..Default::default()
            },
            ..Race::new()
        };
        let outcome = race
            .engines([EngineKind::Cdcl])
            .run(&formula)
            .expect("an outcome");
        assert_eq!(outcome.verdict, Verdict::Unsatisfiable);
        outcome.total("conflicts")
    };
    let alone = Options {
        sweep: false,
        eliminate: false,
        ..Options::default()
    };
    assert_eq!(conflicts(alone), 0);
    assert!(
        conflicts(Options {
            congruence: false,
            ..alone
        }) > 0
    );
}

/// The work that the engine needs for a formula that it must solve.
fn ticks_for(formula: &Formula, options: Options) -> u64 {
    let outcome = Race {
        tuning: crate::race::Tuning {
            cdcl: options,
            ..Default::default()
        },
        ..Race::new()
    }
    .engines([EngineKind::Cdcl])
    .run(formula)
    .expect("an outcome");
    assert_ne!(outcome.verdict, Verdict::Unknown);
    outcome.total("ticks")
}

#[test]
fn guessing_does_not_repeat_a_failing_chain_for_each_link() {
    let mut clauses: Vec<_> = (1..5000)
        .map(|link| vec![lit(-link), lit(link + 1)])
        .collect();
    clauses.extend(
        [[-5000, 5001], [-5000, -5001], [5001, 5002]].map(|clause| clause.map(lit).to_vec()),
    );
    assert!(ticks_for(&clauses.into_iter().collect(), Options::default()) < 14_000_000);
}

#[test]
fn simplifying_a_long_clause_takes_linear_work() {
    // Each literal of the long clause is equivalent to a variable that occurs more often, and so replaces it.
    let length = 20_000;
    let mut formula: Formula = [(1..=length).map(lit).collect::<Vec<_>>()]
        .into_iter()
        .collect();
    for (x, y, z) in (1..=length).map(|x| (lit(x), lit(length + x), lit(2 * length + x))) {
        for clause in &[[x, !y], [!x, y], [!y, z], [y, !z]] {
            formula.add_clause(clause);
        }
    }
    let options = Options {
        first_round: 0,
        round_patience: 0,
        lucky: false,
        ..Options::default()
    };
    assert!(ticks_for(&formula, options) < 1_400_000_000);
}

#[test]
fn a_clause_too_long_for_its_saved_position_still_propagates() {
    let lits: Vec<_> = (1..=70_000).map(lit).collect();
    let mut formula: Formula = [&lits].into_iter().collect();
    for pair in lits.windows(2) {
        formula.add_clause(&[pair[0], !pair[1]]);
    }
    formula.add_clause(&[!lits[0], lit(70_001)]);
    formula.add_clause(&[!lits[0], lit(-70_001)]);
    assert!(!certified_answer(&formula, Options::default(), 1));
}

#[test]
fn a_worker_leaves_its_phases_for_the_walkers_and_finishes_with_a_model_from_them() {
    // A model is planted where search does not find it by chance: each clause agrees with it in one or two literals.
    let (dice, variables) = (&mut Dice::new(1), 1500);
    let planted = Model::from_fn(variables, |_| dice.one_in(2));
    let is_fair = |clause: &Vec<Lit>| {
        (1..3).contains(&clause.iter().filter(|&&lit| planted.holds(lit)).count())
    };
    let formula: Formula = std::iter::repeat_with(|| dice.clause(variables, 3))
        .filter(is_fair)
        .take(7000)
        .collect();
    let (stop, phases) = (Stop::default(), PhaseExchange::default());
    let options = Options {
        phase_interval: 0,
        walk_effort: 0,
        walk_patience: 0,
        rephase_interval: 20,
        ..Options::default()
    };
    let task = Task {
        seed: 1,
        ..Task::plain(&formula, &stop)
    };
    let team = CdclTeam::new(task, options, ExtraClauses::default(), phases.clone());
    let mut worker = team.member(0);

    // One tick is less than loading costs, so even the best search pauses.
    assert!(matches!(worker.run(1), Step::Paused));
    let best = phases.for_walkers.latest().expect("phases");
    assert_eq!(best.variable_count(), variables);
    phases.for_learners.post(planted);
    let found = (0..40)
        .find_map(|_| match worker.run(20_000_000) {
            Step::Satisfied(model) => Some(model),
            _ => None,
        })
        .expect("a model");
    assert!(formula.is_satisfied_by(&found));
}

#[test]
fn a_waiting_worker_starts_from_the_input_once_the_first_has_left() {
    let (formula, stop) = (uniform_formula(1, 100, 480, 3), Stop::default());
    let options = Options {
        early_bytes: 0,
        ..Options::default()
    };
    let task = Task {
        members: 3,
        ..Task::plain(&formula, &stop)
    };
    let team = CdclTeam::new(
        task,
        options,
        ExtraClauses::default(),
        PhaseExchange::default(),
    );
    let (mut first, mut second) = (team.member(0), team.member(2));
    assert!(matches!(first.run(1), Step::Paused));
    assert!(matches!(second.run(u32::MAX.into()), Step::Paused));
    drop(first);
    assert!(matches!(second.run(u32::MAX.into()), Step::Refuted));
}

#[test]
fn a_resumed_worker_takes_batches_only_if_they_go_on_from_those_that_it_had() {
    let (formula, stop) = (uniform_formula(1, 150, 600, 3), Stop::default());
    let options = Options {
        extra_clause_patience: 0,
        ..Options::default()
    };
    let run = |units: &[i32], ticks, checkpoint: &mut Checkpoint| {
        let board = ExtraClauses::default();
        for &unit in units {
            board.post(
                Formula::from_iter([[lit(unit)]]),
                &mut ProofWriter::default(),
            );
        }
        let team = CdclTeam::new(
            Task::plain(&formula, &stop),
            options,
            board,
            PhaseExchange::default(),
        )
        .resuming(checkpoint);
        let mut worker = team.member(0);
        let step = worker.run(ticks);
        worker.save(checkpoint);
        step
    };
    let mut checkpoint = Checkpoint::default();
    assert!(matches!(run(&[1], 1, &mut checkpoint), Step::Paused));
    let resumed = |units| run(units, u32::MAX.into(), &mut checkpoint.clone());
    assert!(matches!(resumed(&[-1]), Step::Satisfied(model) if model.holds(lit(1))));
    assert!(matches!(resumed(&[1, 2, -2]), Step::Refuted));
}
