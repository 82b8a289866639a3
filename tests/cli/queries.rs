//! Assumptions, lists of models, and cubes.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader};

use crate::support::{
    ONLY_MODEL, Run, SATISFIABLE, Sandbox, UNSATISFIABLE, clauses, project_file, satisfies,
};

/// 1 implies 2, and 2 implies 3. Variable 4 is free.
const CHAIN: &str = "p cnf 4 2\n-1 2 0\n-2 3 0\n";

fn last_line(run: &Run) -> &str {
    run.stdout.lines().next_back().unwrap()
}

#[test]
fn a_model_keeps_the_assumptions() {
    for words in [
        &["--assume", "-4,1"][..],
        &["--assume=-4 1 0"],
        &["--assume", "-4", "--assume", "1"],
    ] {
        assert_eq!(Sandbox::new().pipe(CHAIN, words).model(), [1, 2, 3, -4]);
    }
}

#[test]
fn the_failed_assumptions_follow_the_status() {
    let answer = |text: &str, assumptions: &str| {
        Sandbox::new()
            .pipe(text, &["-q", "--assume", assumptions])
            .stdout
    };
    assert_eq!(answer(CHAIN, "4,1,-3"), "s UNSATISFIABLE\nf 1 -3 0\n");
    assert_eq!(answer(CHAIN, "4,-4"), "s UNSATISFIABLE\nf 4 -4 0\n");
    assert_eq!(
        answer("p cnf 2 2\n1 0\n-1 0\n", "2"),
        "s UNSATISFIABLE\nf 0\n"
    );
    assert_eq!(answer(UNSATISFIABLE, ""), "s UNSATISFIABLE\nf 0\n");
}

#[test]
fn all_models_are_those_of_brute_force() {
    let sandbox = Sandbox::new();
    for seed in 0..8 {
        let text = sandbox
            .run(&[
                "generate",
                "--vars=10",
                "--ratio=2.5",
                &format!("--seed={seed}"),
            ])
            .stdout;
        let assignment = |bits: i32| {
            (1..=10)
                .map(|v| if bits >> (v - 1) & 1 == 1 { v } else { -v })
                .collect::<Vec<_>>()
        };
        let clauses = clauses(&text);
        let models: BTreeSet<Vec<i32>> = (0..1 << 10)
            .map(assignment)
            .filter(|m| satisfies(m, &clauses))
            .collect();
        let projected = models
            .iter()
            .filter(|m| m[0] < 0)
            .map(|m| vec![m[1], m[2], m[3], m[8]])
            .collect();

        for (words, expected) in [
            (&[][..], models),
            (&["--project=9,2-4,3", "--assume=-1"], projected),
        ] {
            let mut listed = sandbox
                .pipe(&text, &[&["--models=all"], words].concat())
                .lists('v');
            listed.sort();
            assert_eq!(listed, Vec::from_iter(expected), "seed {seed}");
        }
    }
}

#[test]
fn the_last_comment_gives_the_count_and_whether_it_is_complete() {
    let (sandbox, queens) = (Sandbox::new(), project_file("instances/queens-8-sat.cnf"));
    let some = sandbox.run(&[&queens, "--models=5"]);
    assert_eq!((some.status(), some.lists('v').len()), ("SATISFIABLE", 5));
    assert_eq!(last_line(&some), "c 5 models, possibly incomplete");
    assert_eq!(
        sandbox.run(&[&queens, "--models=all", "-qn"]).stdout,
        "s SATISFIABLE\nc 92 models, complete\n"
    );
    assert_eq!(
        last_line(&sandbox.run(&[&queens, "--models=99", "--project=1-8"])),
        "c 8 models, complete"
    );
    assert_eq!(
        last_line(&sandbox.pipe("p cnf 0 0", &["--models=1"])),
        "c 1 model, complete"
    );
    assert_eq!(
        sandbox.pipe(UNSATISFIABLE, &["--models=all", "-q"]).stdout,
        "s UNSATISFIABLE\nc 0 models, complete\n"
    );
}

#[test]
fn an_endless_list_streams_until_its_reader_leaves() {
    let sandbox = Sandbox::with(&[("f", "p cnf 100 0\n")]);
    let mut child = sandbox.spawn(&["f", "--models=all"]);
    assert_eq!(
        BufReader::new(child.stdout.take().unwrap())
            .lines()
            .take(10_000)
            .count(),
        10_000
    );
    assert_eq!(child.wait().unwrap().code(), Some(10));
}

#[test]
fn a_list_cut_short_by_the_time_limit_says_so() {
    let sandbox = Sandbox::new();
    let loose = sandbox.run(&["generate", "--vars=200", "--ratio=1"]).stdout;
    let run = sandbox.pipe(loose, &["--models=all", "-n", "--time=0.5"]);
    assert!(last_line(&run).ends_with("possibly incomplete"), "{run:?}");
}

#[test]
fn cubes_refute_a_formula_only_if_they_cover_the_space() {
    let answer = |text: &str, cubes: &str| {
        Sandbox::new().pipe(
            format!("p inccnf\n{}{cubes}", text.split_once('\n').unwrap().1),
            &[],
        )
    };
    assert_eq!(
        answer(SATISFIABLE, "a -1 0\na 1 2 0\na 1 -2 0\n").model(),
        ONLY_MODEL
    );
    assert_eq!(answer(SATISFIABLE, "").model(), ONLY_MODEL);
    assert_eq!(
        answer(UNSATISFIABLE, "a -1 0\na 1 2 0\na 1 -2 0\n").status(),
        "UNSATISFIABLE"
    );
    let gap = answer(SATISFIABLE, "a -1 0\na 1 2 0\n");
    assert!(gap.status() == "UNKNOWN" && gap.stderr.contains("do not cover"));
}

#[test]
fn what_cannot_work_is_refused() {
    let sandbox = Sandbox::with(&[("f", CHAIN), ("cubes", "p inccnf\n1 2 0\na 1 0\n")]);
    let mistakes = [
        (&["f", "proof", "--assume=1"][..], "cannot be used with"),
        (&["f", "--assume=1", "--verify"], "cannot be used with"),
        (
            &["f", "--assume=1", "--engine=walksat"],
            "--assume needs the cdcl engine",
        ),
        (&["f", "--assume=1,x"], "`x` is no literal"),
        (&["f", "--assume=1,0,2"], "`0` is no literal"),
        (
            &["f", "--assume=-5"],
            "--assume names variable 5, but the formula has only 4",
        ),
        (&["f", "--project=1"], "--models"),
        (&["f", "--models=0"], "a number from 1"),
        (&["f", "--models=all", "--project=3-2"], "`3-2` is neither"),
        (
            &["f", "--models=all", "--project=1-9"],
            "--project names variable 9",
        ),
        (&["cubes", "--models=all"], "iCNF input cannot be combined"),
        (&["cubes", "proof"], "iCNF input cannot be combined"),
        (
            &["cubes", "--engine=dpll"],
            "iCNF input needs the cdcl engine",
        ),
    ];
    for (words, cause) in mistakes {
        sandbox.run(words).assert_error(cause);
    }
}

#[test]
fn free_variables_are_counted_without_being_listed() {
    let wide: String = (1..=70).map(|number| format!("{number} ")).collect();
    for (text, limit, count) in [
        ("p cnf 40 1\n40 0\n", "all", "549755813888 models, complete"),
        (
            "p cnf 40 1\n40 0\n",
            "549755813888",
            "549755813888 models, complete",
        ),
        (
            "p cnf 40 1\n40 0\n",
            "549755813887",
            "549755813887 models, possibly incomplete",
        ),
        (
            &format!("p cnf 70 1\n{wide}0\n"),
            "all",
            "1180591620717411303423 models, complete",
        ),
        (
            "p cnf 200000 1\n1 2 0\n",
            "all",
            "3 * 2^199998 models, complete",
        ),
    ] {
        let run = Sandbox::new().pipe(text, &["-n", "--models", limit]);
        assert_eq!(last_line(&run), format!("c {count}"));
    }
}

#[test]
fn the_count_is_the_one_that_the_file_asks_for() {
    let sandbox = Sandbox::new();
    let count = |head: &str, more: &[&str]| {
        sandbox.pipe(
            format!("{head}\n1 2 3 0\n"),
            &[&["-qn", "--models=all"], more].concat(),
        )
    };
    for head in [
        "p cnf 4 1\nc ind 1 2 0",
        "c t pmc\np cnf 4 1 2\nc p\tshow 1 0\nc p  show 2 0",
    ] {
        assert!(count(head, &[]).stdout.ends_with("c 4 models, complete\n"));
        assert!(
            count(head, &["--project=all"])
                .stdout
                .ends_with("c 14 models, complete\n")
        );
    }
    count("p cnf 4 1\nc p weight 1 0.3 0", &[]).assert_error("weighted count");
    count("p cnf 4 1\nc ind 1,2 0", &[]).assert_error("--project all");
    assert_eq!(
        sandbox
            .pipe("p cnf 4 0\nc ind 1,2 0\nc p weight 1 0.3 0\n", &[])
            .model()
            .len(),
        4
    );
}
