//! `--phases` and `--prefer`.

use crate::support::{ONLY_MODEL, SATISFIABLE, Sandbox};

/// Exactly one of three.
const CHOICE: &str = "p cnf 3 4\n1 2 3 0\n-1 -2 0\n-1 -3 0\n-2 -3 0\n";

#[test]
fn phases_come_in_every_form_of_model() {
    for phases in [
        "s SATISFIABLE\nv -1 2\nv -3 0\n",
        "SAT\n-1 2 -3 0\n",
        "-1 2 -3",
        "2 0\n",
    ] {
        let sandbox = Sandbox::with(&[("f", CHOICE), ("m", phases)]);
        for option in ["--engine=auto", "--engine=cdcl", "--assume=-3"] {
            assert_eq!(
                sandbox.run(&["f", "--phases=m", option]).model(),
                [-1, 2, -3],
                "{phases} {option}"
            );
        }
        assert_eq!(
            sandbox.pipe(phases, &["f", "--phases=-"]).model(),
            [-1, 2, -3]
        );
    }
}

#[test]
fn preferred_variables_are_decided_first() {
    let sandbox = Sandbox::with(&[("f", CHOICE), ("m", "1 2 3")]);
    for engine in ["--engine=cdcl", "--engine=dpll"] {
        assert_eq!(
            sandbox
                .run(&["f", "--phases=m", "--prefer=2-3,1", engine])
                .model(),
            [-1, 2, -3]
        );
    }
}

#[test]
fn wrong_hints_leave_the_answer_alone() {
    let sandbox = Sandbox::with(&[("f", SATISFIABLE), ("m", "-1 2 -2 -3 9 0")]);
    let run = sandbox.run(&["f", "--phases=m", "--prefer=2"]);
    assert_eq!(run.model(), ONLY_MODEL);
    assert!(run.stderr.contains("--phases has 1 value for"), "{run:?}");
}

#[test]
fn unusable_hints_are_named() {
    let sandbox = Sandbox::with(&[
        ("f", SATISFIABLE),
        ("none", "s UNSATISFIABLE\n"),
        ("m", "1 0\n"),
    ]);
    for (arguments, cause) in [
        (&["f", "--phases=missing"][..], "--phases missing"),
        (&["f", "--phases=none"], "has no model"),
        (&["f", "--phases=f"], "--phases f"),
        (&["--phases=-"], "cannot both"),
        (&["f", "--phases=m", "--result=m"], "is an input"),
        (&["f", "--prefer=2-4"], "--prefer names variable 4"),
    ] {
        sandbox.run(arguments).assert_error(cause);
    }
}

#[test]
fn one_value_can_be_the_phase_of_all() {
    let sandbox = Sandbox::with(&[("f", "p cnf 4 3\n1 0\n-1 2 0\n-3 4 0\n")]);
    for engine in ["--engine=auto", "--engine=cdcl", "--assume=1"] {
        assert_eq!(
            sandbox.run(&["f", "--phases=false", engine]).model(),
            [1, 2, -3, -4]
        );
        assert_eq!(
            sandbox.run(&["f", "--phases=true", engine]).model(),
            [1, 2, 3, 4]
        );
    }
}
