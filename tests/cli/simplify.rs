//! `racesat simplify` and `extend`, around a solver.

use crate::support::{Sandbox, UNSATISFIABLE, clauses, satisfies};

fn simplify(sandbox: &Sandbox, options: &[&str]) {
    let run = sandbox.run(&[&["simplify", "f", "--out=small.cnf", "--map=map"], options].concat());
    assert_eq!(run.code, Some(0), "{run:?}");
}

#[test]
fn a_model_of_the_smaller_formula_extends_and_a_wrong_one_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "f",
        sandbox.run(&["generate", "--vars=200", "--ratio=3"]).stdout,
    );
    simplify(&sandbox, &[]);
    let original = clauses(&sandbox.read("f"));
    assert!((1..original.len()).contains(&clauses(&sandbox.read("small.cnf")).len()));
    let answer = sandbox.run(&["small.cnf", "--result=result"]).stdout;
    for extended in [
        sandbox.pipe(answer, &["extend", "map", "-"]),
        sandbox.run(&["extend", "map", "result"]),
    ] {
        assert_eq!((extended.code, extended.model().len()), (Some(10), 200));
        assert!(satisfies(&extended.model(), &original));
    }
    sandbox
        .pipe("1 0", &["extend", "map", "-"])
        .assert_error("no model of the simplified");
    sandbox
        .pipe("", &["extend", "map", "-"])
        .assert_error("not a solver's output");
    sandbox
        .run(&["extend", "f", "result"])
        .assert_error("not a map");
    assert_eq!(
        sandbox.pipe("s UNKNOWN", &["extend", "map", "-"]).status(),
        "UNKNOWN"
    );
}

#[test]
fn a_refuted_formula_is_written_as_such() {
    let sandbox = Sandbox::with(&[("f", UNSATISFIABLE)]);
    sandbox
        .run(&["simplify", "f", "--out=a", "--map=b", "--freeze=3"])
        .assert_error("only 2");
    sandbox
        .run(&["simplify", "f", "--out=a", "--map=a"])
        .assert_error("two outputs");
    simplify(&sandbox, &[]);
    let answer = sandbox.run(&["small.cnf"]).stdout;
    assert_eq!(
        sandbox.pipe(answer, &["extend", "map", "-"]).status(),
        "UNSATISFIABLE"
    );
}

#[test]
fn frozen_variables_can_be_assumed_and_helpers_never_show() {
    for option in ["--freeze=2,5-6", "--only-encode"] {
        let sandbox = Sandbox::with(&[
            (
                "f",
                "p knf 6 2\nk 3 1 2 3 4 5 6 0\nk 3 -1 -2 -3 -4 -5 -6 0\n",
            ),
            ("map", "racesat map 1 1 1\nf 1 0\nend\n"),
        ]);
        simplify(&sandbox, &[option]);
        let answer = sandbox.run(&["small.cnf", "--assume=2,5,6"]).stdout;
        assert_eq!(
            sandbox.pipe(answer, &["extend", "map", "-"]).model(),
            [-1, 2, -3, -4, 5, 6]
        );
    }
}

#[test]
fn the_result_has_the_count_of_the_input() {
    let sandbox = Sandbox::new();
    for (projection, option, count) in [
        ("", "--only-encode", 163),
        ("c ind 1 2 8 0\n", "--only-encode", 8),
        ("c p show 3 4 5 6 7 8 0\n", "--freeze=file", 57),
        ("c p show 3 4 5 6 7 8 0\n", "--freeze=1", 57),
        ("c p show 0\n", "--freeze=1", 1),
    ] {
        let text = format!("p knf 8 1\n{projection}k 4 1 2 3 4 5 6 7 8 0\n");
        let small = sandbox
            .pipe(text, &["simplify", "-", "--out=-", "--map=map", option])
            .stdout;
        let run = sandbox.pipe(small, &["-qn", "--models=all"]);
        assert!(
            run.stdout.contains(&format!("c {count} model")),
            "{projection}: {run:?}"
        );
    }
    sandbox
        .pipe(
            "p cnf 1 0\n",
            &["simplify", "-", "--out=-", "--map=map", "--freeze=file"],
        )
        .assert_error("there is none");
}
