//! Every rule against brute force, the shared flip limit, and the default mix at every size.

use rand_xoshiro::rand_core::SeedableRng;

use super::*;
use crate::cnf::Var;
use crate::engine::Step;
use crate::testing::{formula, is_satisfiable, lit, small_formula, uniform_formula};

const RULES: [Option<WalkRule>; 4] = [
    None,
    Some(WalkRule::Textbook),
    Some(WalkRule::Skc),
    Some(WalkRule::Probsat),
];

/// Runs the members in turn, in short slices, until one has a model or all have given up. Also returns their flips.
fn walk(formula: &Formula, options: WalkOptions, members: usize) -> (Option<Model>, u64) {
    let stop = Stop::default();
    let team = WalkTeam::new(
        Task {
            seed: 1,
            members,
            ..Task::plain(formula, &stop)
        },
        options,
        Options::DEFAULT,
        PhaseExchange::default(),
    );
    let mut engines: Vec<_> = (0..members).map(|index| team.member(index)).collect();
    loop {
        let steps: Vec<Step> = engines.iter_mut().map(|engine| engine.run(3_000)).collect();
        let flips = engines.iter().map(|engine| engine.counters()[0].1).sum();
        if steps.iter().all(|step| matches!(step, Step::GaveUp)) {
            return (None, flips);
        }
        for step in steps {
            match step {
                Step::Satisfied(model) => return (Some(model), flips),
                Step::Refuted => panic!("a walk cannot refute"),
                Step::Paused | Step::GaveUp => {}
            }
        }
    }
}

fn false_count(formula: &Formula, model: &Model) -> usize {
    formula
        .clauses()
        .filter(|clause| !clause.iter().any(|&lit| model.holds(lit)))
        .count()
}

#[test]
fn every_rule_agrees_with_brute_force() {
    for seed in 0..500 {
        let formula = small_formula(seed);
        let satisfiable = is_satisfiable(&formula);
        for rule in RULES {
            let max_flips = Some(if satisfiable { 1_000_000 } else { 300 });
            let (model, _) = walk(
                &formula,
                WalkOptions {
                    rule,
                    noise: None,
                    max_flips,
                    restart_after: std::num::NonZeroU64::new(seed % 3 * 20),
                },
                1,
            );
            assert_eq!(model.is_some(), satisfiable, "seed {seed}, {rule:?}");
            assert!(
                model.is_none_or(|model| formula.is_satisfied_by(&model)),
                "seed {seed}, {rule:?}"
            );
        }
    }
}

#[test]
fn members_share_the_flip_limit_exactly() {
    let contradiction = formula(&[&[1, 2], &[-1], &[-2]]);
    for (limit, members) in [(0, 1), (1, 3), (10_001, 1), (10_001, 3)] {
        let options = WalkOptions {
            max_flips: Some(limit),
            ..WalkOptions::default()
        };
        assert_eq!(walk(&contradiction, options, members), (None, limit));
    }
}

#[test]
fn improving_for_longer_never_gives_a_worse_assignment() {
    let formula = uniform_formula(1, 500, 2_500, 3);
    let start = Model::constant(500, true);
    let after = |ticks| {
        improve(
            &formula,
            start.clone(),
            ticks,
            &mut Rng::seed_from_u64(2),
            &Stop::default(),
        )
    };
    assert_eq!(after(0), start);
    let counts: Vec<usize> = (0..40)
        .map(|step| false_count(&formula, &after(step * step * 500)))
        .collect();
    assert!(
        counts.is_sorted_by(|earlier, later| earlier >= later),
        "{counts:?}"
    );
    assert!(counts[39] < counts[0] / 5, "{counts:?}");
}

#[test]
fn the_default_mix_solves_formulas_of_every_size_class() {
    let mut with_long_clause = uniform_formula(1, 40_000, 100_000, 3);
    with_long_clause.add_clause(&Var::first(40_000).map(Var::negative).collect::<Vec<_>>());
    assert!(
        index::largest_word(&with_long_clause, Lengths::of(&with_long_clause)) > u32::MAX.into()
    );
    let mut mixed = uniform_formula(2, 300, 1_000, 3);
    for clause in uniform_formula(3, 300, 50, 2).clauses() {
        mixed.add_clause(clause);
    }
    let small = [
        Formula::new(),
        Formula::with_variables(5),
        formula(&[&[-7]]),
        uniform_formula(4, 60, 1_100, 5),
    ];
    for formula in small.into_iter().chain([
        mixed,
        uniform_formula(5, 6_000, 21_000, 3),
        with_long_clause,
    ]) {
        let (model, _) = walk(&formula, WalkOptions::default(), 2);
        let model = model.expect("a model");
        assert!(
            formula.is_satisfied_by(&model) && model.variable_count() == formula.variable_count()
        );
    }
}

#[test]
fn batches_keep_to_the_flip_limit() {
    let options = WalkOptions {
        max_flips: Some(5_003),
        ..WalkOptions::default()
    };
    assert_eq!(
        walk(&uniform_formula(1, 6_000, 30_000, 3), options, 2),
        (None, 5_003)
    );
}

#[test]
fn an_assignment_from_the_learners_comes_back_with_fewer_false_clauses() {
    let mut formula = uniform_formula(1, 5_000, 25_000, 3);
    for number in 1..2_000 {
        formula.add_clause(&[lit(number), lit(number + 1)]);
    }
    let (stop, phases, assignment) = (
        Stop::default(),
        PhaseExchange::default(),
        Model::constant(5_000, true),
    );
    let task = Task {
        seed: 1,
        ..Task::plain(&formula, &stop)
    };
    let team = WalkTeam::new(
        task,
        WalkOptions::default(),
        Options::DEFAULT,
        phases.clone(),
    );
    phases.for_walkers.post(assignment.clone());
    assert!(matches!(team.member(0).run(20_000_000), Step::Paused));
    let returned = phases
        .for_learners
        .latest()
        .expect("an improved assignment");
    assert!(false_count(&formula, &returned) < false_count(&formula, &assignment) / 4);
}
