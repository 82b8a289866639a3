//! Decimation on seeded formulas on both sides of the threshold, and on small ones that it is not made for.

use super::*;
use crate::cnf::{Formula, Model};
use crate::engine::Stop;
use crate::testing::{formula, is_satisfiable, lit, small_formula, uniform_formula};

fn team<'a>(formula: &'a Formula, stop: &'a Stop) -> SurveyTeam<'a> {
    SurveyTeam {
        task: Task {
            seed: 1,
            ..Task::plain(formula, stop)
        },
        options: Options::DEFAULT,
        walk: walk::Options::DEFAULT,
    }
}

/// Runs the engine in slices until it has a model or gives up. Also returns its iterations.
fn survey(formula: &Formula, slice: u64) -> (Option<Model>, u64) {
    let stop = Stop::default();
    let team = team(formula, &stop);
    let mut engine = team.member(0);
    loop {
        match engine.run(slice) {
            Step::Satisfied(model) => {
                assert!(
                    formula.is_satisfied_by(&model)
                        && model.variable_count() == formula.variable_count()
                );
                return (Some(model), engine.counters()[0].1);
            }
            Step::GaveUp => return (None, engine.counters()[0].1),
            Step::Refuted => panic!("surveys cannot refute"),
            Step::Paused => {}
        }
    }
}

fn converged(formula: &Formula) -> Graph {
    let mut graph = Graph::new(formula, &mut Rng::seed_from_u64(1), &Stop::default());
    for _ in 0..40 {
        _ = graph.iterate(&Stop::default());
    }
    graph
}

#[test]
fn small_formulas_end_in_a_model_or_in_giving_up() {
    let (mut satisfiable, mut solved) = (0, 0);
    for formula in (0..400)
        .map(small_formula)
        .chain([Formula::new(), Formula::with_variables(3)])
    {
        satisfiable += usize::from(is_satisfiable(&formula));
        solved += usize::from(survey(&formula, 10_000).0.is_some());
    }
    assert!(
        solved <= satisfiable && solved > satisfiable / 4,
        "{solved} of {satisfiable}"
    );
}

#[test]
fn formulas_near_the_threshold_are_decimated() {
    for (width, variables, clauses) in [(3, 3_000, 12_450), (4, 1_500, 14_100), (5, 800, 15_600)] {
        let (model, iterations) = survey(&uniform_formula(1, variables, clauses, width), 50_000);
        assert!(
            model.is_some() && iterations > 40,
            "width {width}, {iterations} iterations"
        );
    }
}

#[test]
fn mixed_lengths_are_decimated_whatever_the_slices() {
    let mut mixed = uniform_formula(1, 3_000, 11_500, 3);
    for (width, clauses) in [(1, 5), (2, 100), (4, 700), (8, 50), (9, 20), (40, 3)] {
        for clause in uniform_formula(width as u64, 3_000, clauses, width).clauses() {
            mixed.add_clause(clause);
        }
    }
    let (model, iterations) = survey(&mixed, 1_000);
    assert!(
        model.is_some() && iterations > 40,
        "{iterations} iterations"
    );
    assert_eq!(survey(&mixed, 1_000_000).1, iterations);
}

#[test]
fn the_complexity_changes_sign_at_the_threshold() {
    let complexity =
        |clauses| converged(&uniform_formula(1, 5_000, clauses, 3)).complexity() / 5_000.0;
    assert!((0.008..0.02).contains(&complexity(20_500)));
    assert!((-0.02..-0.004).contains(&complexity(22_000)));
}

#[test]
fn a_formula_above_the_threshold_is_given_up_at_once() {
    let (model, iterations) = survey(&uniform_formula(1, 2_000, 9_000, 3), 50_000);
    assert!(model.is_none() && iterations <= 1 + Options::DEFAULT.most_iterations as u64);
}

#[test]
fn a_falsified_clause_frees_its_variables() {
    let whole = formula(&[&[1, 2], &[-1, 3], &[4, 5], &[-4, 3, 5]]);
    let mut graph = Graph::new(&whole, &mut Rng::seed_from_u64(1), &Stop::default());
    for number in [-1, -2, 4] {
        graph.products[lit(number)] = -0.5;
    }
    let (residue, start) = residue(&whole, &graph);
    assert_eq!(residue, formula(&[&[1, 2], &[-1, 3], &[3, 5]]));
    assert!(start.holds(lit(4)));
}

#[test]
fn surveys_that_fade_at_once_need_no_second_attempt() {
    for clauses in [38_800, 39_000, 39_300] {
        let (formula, stop) = (uniform_formula(1, 10_000, clauses, 3), Stop::default());
        let team = team(&formula, &stop);
        let mut engine = team.member(0);
        assert!(!matches!(engine.run(u64::MAX), Step::Paused));
        assert_eq!(engine.counters()[1], ("attempts", 1), "{clauses} clauses");
    }
}

#[test]
fn further_members_start_at_slower_paces() {
    let (formula, stop) = (uniform_formula(1, 3_000, 12_450, 3), Stop::default());
    let mut team = team(&formula, &stop);
    // Only the first two paces are quick enough to be tried.
    team.options.rate_per_complexity = 1e3;
    team.options.slowest_rate = 0.4 * team.options.fastest_rate;
    let iterations = [0, 1, 2, 3].map(|member| {
        let mut engine = team.member(member);
        _ = engine.run(u64::MAX);
        engine.counters()[0].1
    });
    let only_converges = iterations.map(|count| count < 2 * iterations[2]);
    assert_eq!(
        only_converges,
        [false, false, true, false],
        "{iterations:?}"
    );
}
