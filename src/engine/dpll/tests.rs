//! Both branching rules against brute force, and traces in the textbook's order.

use std::sync::{Arc, mpsc};

use super::*;
use crate::cnf::{Formula, Lit, Numbering, Var};
use crate::engine::{Step, StepTracer, Stop};
use crate::testing::{formula, is_satisfiable, small_formula, uniform_formula};

/// Runs to the end in tiny slices, and returns the answer.
fn solve(formula: &Formula, branching: Branching, tracer: Option<StepTracer>) -> Step {
    let stop = Stop::default();
    let team = DpllTeam {
        task: Task {
            tracer,
            ..Task::plain(formula, &stop)
        },
        branching,
        options: Options::DEFAULT,
    };
    let mut engine = team.member(0);
    let answer =
        std::iter::repeat_with(|| engine.run(100)).find(|step| !matches!(step, Step::Paused));
    answer.unwrap()
}

fn has_model(formula: &Formula, branching: Branching) -> bool {
    match solve(formula, branching, None) {
        Step::Satisfied(model) => assert!(formula.is_satisfied_by(&model)),
        Step::Refuted => return false,
        other => panic!("{other:?}"),
    }
    true
}

/// The textbook's steps, with the variables named by the letters of `names`.
fn steps(clauses: &[&[i32]], names: &'static str) -> Vec<String> {
    let name = move |lit: Lit| {
        format!(
            "{}{}",
            if lit.is_positive() { "" } else { "~" },
            &names[lit.var().index()..][..1]
        )
    };
    let (sender, lines) = mpsc::channel();
    let tracer = StepTracer {
        numbering: Numbering::identity(names.len()),
        listener: Arc::new(move |step| sender.send(step.describe(name)).unwrap()),
    };
    solve(&formula(clauses), Branching::First, Some(tracer));
    lines.iter().collect()
}

#[test]
fn both_rules_agree_with_brute_force() {
    for formula in (0..3000).map(small_formula) {
        let expected = is_satisfiable(&formula);
        assert_eq!(
            has_model(&formula, Branching::First),
            expected,
            "{formula:?}"
        );
        assert_eq!(
            has_model(&formula, Branching::Weighted),
            expected,
            "{formula:?}"
        );
    }
}

#[test]
fn the_rules_agree_at_the_threshold() {
    for formula in (0..100).map(|seed| uniform_formula(seed, 40, 172, 3)) {
        assert_eq!(
            has_model(&formula, Branching::First),
            has_model(&formula, Branching::Weighted)
        );
    }
}

#[test]
fn depth_is_no_limit() {
    let pairs = (0..100_000).map(|pair| {
        [
            Var::new(2 * pair).positive(),
            Var::new(2 * pair + 1).positive(),
        ]
    });
    let formula: Formula = pairs.flat_map(|[a, b]| [[a, b], [!a, !b]]).collect();
    assert!(has_model(&formula, Branching::First));
}

#[test]
fn a_refutation_is_traced_in_textbook_order() {
    let clauses: &[&[i32]] = &[
        &[-3, -7],
        &[1, 5, 3],
        &[2, -1],
        &[2, -5],
        &[-2, -4],
        &[6, 4, 3],
        &[-6, -2],
        &[7],
    ];
    let failure = [
        "unit ~P from (~L | ~P)",
        "unit ~R from (~R | ~L)",
        "conflict in (R | P | N)",
    ];
    let first = [
        "unit S from (S)",
        "unit ~N from (~N | ~S)",
        "branch M",
        "pure ~Q",
        "unit L from (L | ~M)",
    ];
    let second = [
        "backtrack to ~M",
        "unit Q from (M | Q | N)",
        "unit L from (L | ~Q)",
    ];
    assert_eq!(
        steps(clauses, "MLNPQRS"),
        [&first[..], &failure, &second, &failure].concat()
    );
}

#[test]
fn pure_literals_come_before_units_in_textbook_order() {
    let clauses: &[&[i32]] = &[
        &[4, 3, 2, 1],
        &[-4, 3, -2],
        &[-3, -2, 1],
        &[4, -3, 2, 1],
        &[3, -2, -1],
        &[-4, -1],
        &[4, -3],
    ];
    assert_eq!(
        steps(clauses, "srqp"),
        [
            "branch s",
            "pure ~r",
            "pure ~q",
            "pure ~p",
            "every clause is true"
        ]
    );
}
