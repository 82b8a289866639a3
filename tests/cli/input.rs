//! Where the formula comes from, and what is said about a doubtful or bad one.

use std::io::Write;

use crate::support::{ONLY_MODEL, SATISFIABLE, Sandbox, UNSATISFIABLE};

#[test]
fn a_file_a_dash_and_no_file_give_one_answer() {
    let sandbox = Sandbox::with(&[("f", SATISFIABLE)]);
    for arguments in [
        &["f"][..],
        &["solve", "f"],
        &["f", "--seed", "3"],
        &["-"],
        &[],
        &["solve"],
        &["--", "f"],
    ] {
        assert_eq!(sandbox.pipe(SATISFIABLE, arguments).model(), ONLY_MODEL);
    }
}

#[test]
fn compression_is_recognised_on_standard_input() {
    let mut archive = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    archive
        .write_all(format!("{UNSATISFIABLE}%\n0\n").as_bytes())
        .unwrap();
    let archive = archive.finish().unwrap();
    assert_eq!(Sandbox::new().pipe(&archive, &[]).status(), "UNSATISFIABLE");
    Sandbox::new()
        .pipe(&archive[..archive.len() - 1], &[])
        .assert_error("standard input: the gzip archive is damaged");
}

#[test]
fn a_warning_gives_the_numbers_and_strict_makes_it_an_error() {
    let sandbox = Sandbox::with(&[("UNSATISFIABLE", &SATISFIABLE.replace("cnf 3 4", "cnf 3 2"))]);
    let run = sandbox.run(&["UNSATISFIABLE"]);
    assert_eq!(run.model(), ONLY_MODEL);
    assert_eq!(
        run.stderr,
        "racesat: warning: the header declares 2 clauses, but there are 4\n"
    );
    sandbox
        .run(&["UNSATISFIABLE", "--strict"])
        .assert_error("declares 2 clauses");
}

#[cfg(unix)]
#[test]
fn an_error_names_the_file_the_line_and_the_token() {
    let sandbox = Sandbox::with(&[("a\nb.cnf", "p cnf 2 2\n1 0\n2 x 0\n")]);
    let run = sandbox.run(&["a\nb.cnf"]);
    run.assert_error(r"a\nb.cnf: line 3: expected a literal, found `x`");
    assert_eq!(run.stdout, "");
    sandbox
        .run(&["absent.cnf"])
        .assert_error("absent.cnf: No such file");
    sandbox.run(&["."]).assert_error("this is a folder");
}

#[test]
fn degenerate_clauses_keep_their_meaning_in_every_engine() {
    let sandbox = Sandbox::new();
    for engine in [
        "auto",
        "dpll",
        "walksat",
        "lookahead",
        "cdcl",
        "dpll,walksat",
        "survey,cdcl",
        "structure,cdcl",
        "circuit,cdcl",
    ] {
        let answer = |text: &str| sandbox.pipe(text, &["--engine", engine]);
        assert_eq!(
            answer("p cnf 2 3\n1 1 0\n2 -2 0\n-2 -1 -2 0\n").model(),
            [1, -2]
        );
        assert!(answer("p cnf 0 0\n").model().is_empty());
        assert_eq!(answer("p cnf 2 0\n").model().len(), 2);
        assert_eq!(answer("p cnf 1 2\n1 0\n0\n").status(), "UNSATISFIABLE");
    }
}

#[test]
fn wrong_usage_is_an_error() {
    let sandbox = Sandbox::with(&[("f", SATISFIABLE)]);
    let mistakes = [
        ("--engine=magic", "possible values"),
        ("--engine=auto,dpll", "not both"),
        ("--threads=0", "--threads"),
        ("--time=-1", "number of seconds"),
        ("--time=NaN", "number of seconds"),
        ("--memory=0", "--memory"),
        ("--frobnicate", "unexpected argument"),
    ];
    for (option, cause) in mistakes {
        sandbox.run(&["f", option]).assert_error(cause);
    }
}

#[test]
fn every_command_refuses_a_cut_off_file_unless_relaxed() {
    let cut = UNSATISFIABLE.replace("-1 -2 0\n", "");
    let sandbox = Sandbox::with(&[("cut.cnf", &cut), ("model", "1 2 0\n")]);
    for (command, code) in [
        (&["cut.cnf"][..], 10),
        (&["check", "cut.cnf", "model"], 0),
        (&["simplify", "cut.cnf", "--out=small", "--map=map"], 0),
        (&["cube", "cut.cnf", "job"], 0),
    ] {
        sandbox.run(command).assert_error("declares 4 clauses, but there are 3; the input may be cut off or damaged, and --relaxed");
        let run = sandbox.run(&[command, &["--relaxed"]].concat());
        assert!(
            run.code == Some(code) && run.stderr.contains("warning: the header"),
            "{run:?}"
        );
    }
    sandbox.run(&["bench", "cut.cnf"]).assert_error("--relaxed");
}

#[test]
fn an_option_whose_engine_has_no_part_in_the_answer_gets_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "f",
        sandbox
            .run(&["generate", "--vars=120", "--ratio=5.5"])
            .stdout,
    );
    let warnings = |options: &[&str]| {
        sandbox
            .run(&[&["f", "--threads=1"], options].concat())
            .stderr
    };
    assert!(
        warnings(&["--branch=first"])
            .contains("--branch is for the dpll engine, which did not run; `--engine dpll`")
    );
    assert!(
        warnings(&["--noise=0.5", "--engine=walksat,dpll"])
            .contains("--noise is for the walksat engine, but dpll answered first")
    );
    assert_eq!(warnings(&["--branch=first", "--engine=dpll"]), "");
    assert_eq!(warnings(&["--max-flips=9", "--engine=walksat"]), "");
}
