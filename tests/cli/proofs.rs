//! Proofs and cores as `solve` writes them, and `check` on every kind of certificate.

use std::fs;
use std::io::Write;
use std::process::Stdio;

use crate::support::{Run, SATISFIABLE, Sandbox, UNSATISFIABLE, clauses, project_file};

const FORMS: [&[&str]; 6] = [
    &[],
    &["--no-binary"],
    &["--lrat"],
    &["--lrat", "--binary=false"],
    &["--lrat", "--new-variables"],
    &["--verify"],
];

#[track_caller]
fn assert_verified(run: &Run, kind: &str) {
    assert!(
        run.code == Some(0)
            && run
                .stdout
                .starts_with(&format!("s VERIFIED\nc the {kind} ")),
        "{run:?}"
    );
}

#[track_caller]
fn assert_rejected(run: &Run, reason: &str) {
    assert_eq!(
        (run.code, &*run.stdout),
        (Some(1), &*format!("s NOT VERIFIED\nc {reason}\n"))
    );
}

/// Solves the unsatisfiable `formula` in every form of proof, and checks each.
fn prove_in_every_form(sandbox: &Sandbox, formula: &str, options: &[&str]) {
    for form in FORMS {
        assert_eq!(
            sandbox
                .run(&[&[formula, "proof"], form, options].concat())
                .status(),
            "UNSATISFIABLE"
        );
        let is_text = form.iter().any(|option| option.contains("binary"));
        assert_eq!(
            fs::read(sandbox.path("proof")).unwrap().contains(&0),
            !is_text,
            "{form:?}"
        );
        let kind = if form.contains(&"--lrat") {
            "LRAT"
        } else {
            "DRAT"
        };
        assert_verified(&sandbox.run(&["check", formula, "proof"]), kind);
    }
}

#[test]
fn every_form_of_proof_passes_the_check() {
    for (name, threads) in [
        ("random-150-unsat", "--threads=1"),
        ("pigeons-7-unsat", "--threads=3"),
    ] {
        prove_in_every_form(
            &Sandbox::new(),
            &project_file(&format!("instances/{name}.cnf")),
            &[threads],
        );
    }
}

#[test]
fn formulas_that_need_no_search_have_proofs_too() {
    for formula in [
        "p cnf 0 1\n0\n",
        "p cnf 2 3\n1 2 0\n0\n-1 0\n",
        "p cnf 1 2\n1 0\n-1 0\n",
        "p cnf 2 4\n1 1 0\n2 -2 0\n-1 2 -1 0\n-2 -1 0\n",
        "200000000 0\n-200000000 7 0\n-7 0\n",
    ] {
        prove_in_every_form(&Sandbox::with(&[("f", formula)]), "f", &[]);
    }
}

#[test]
fn the_last_word_on_the_encoding_counts() {
    let sandbox = Sandbox::with(&[("f", UNSATISFIABLE)]);
    for (options, is_binary) in [
        (["--no-binary", "--binary"], true),
        (["--binary=1", "--no-binary"], false),
    ] {
        assert_eq!(
            sandbox
                .run(&[options[0], options[1], "f", "proof"])
                .status(),
            "UNSATISFIABLE"
        );
        assert_eq!(
            fs::read(sandbox.path("proof")).unwrap().contains(&0),
            is_binary
        );
    }
    sandbox.run(&["f", "--lrat"]).assert_error("<PROOF>");
}

#[test]
fn leans_command_line_gives_lrat_without_gaps_or_new_variables() {
    let (sandbox, formula) = (
        Sandbox::new(),
        project_file("instances/pigeons-7-unsat.cnf"),
    );
    let run = sandbox.run(&[
        &formula,
        "proof",
        "--lrat",
        "--binary=false",
        "--quiet",
        "--unsat",
        "--shrink=0",
    ]);
    assert_eq!(
        (run.status(), &*run.stdout),
        ("UNSATISFIABLE", "s UNSATISFIABLE\n")
    );

    let input = clauses(&fs::read_to_string(&formula).unwrap());
    let variables = input.iter().flatten().map(|lit| lit.abs()).max().unwrap();
    let proof = sandbox.read("proof");
    for (line, id) in proof
        .lines()
        .filter(|line| !line.contains('d'))
        .zip(input.len() as i32 + 1..)
    {
        let numbers: Vec<i32> = line.split(' ').map(|word| word.parse().unwrap()).collect();
        let [lemma, hints, []] = numbers[1..]
            .split(|&number| number == 0)
            .collect::<Vec<_>>()[..]
        else {
            panic!()
        };
        assert!(
            numbers[0] == id && lemma.iter().all(|lit| lit.abs() <= variables),
            "{line}"
        );
        assert!(
            !hints.is_empty() && hints.iter().all(|hint| (1..id).contains(hint)),
            "{line}"
        );
    }
    assert_verified(&sandbox.run(&["check", &formula, "proof"]), "LRAT");
}

#[test]
fn a_core_holds_the_needed_clauses_as_they_were_given() {
    let sandbox = Sandbox::with(&[(
        "f",
        "p cnf 5 6\n2 1 2 0\n3 4 0\n-1 2 0\n-5 5 0\n1 -2 0\n-2 -1 0\n",
    )]);
    assert_eq!(
        sandbox.run(&["f", "proof", "--core=core"]).status(),
        "UNSATISFIABLE"
    );
    assert_eq!(
        sandbox.read("core"),
        "p cnf 5 4\n2 1 2 0\n-1 2 0\n1 -2 0\n-2 -1 0\n"
    );
    assert_verified(
        &sandbox.run(&["check", "f", "proof", "--core=again", "--lrat=lrat"]),
        "DRAT",
    );
    assert_eq!(sandbox.read("again"), sandbox.read("core"));
    assert_verified(&sandbox.run(&["check", "f", "lrat"]), "LRAT");

    sandbox
        .run(&["check", "f", "lrat", "--core=new"])
        .assert_error("need a DRAT proof");
    sandbox
        .run(&["check", "f", "proof", "--lrat=proof"])
        .assert_error("is an input");
    sandbox
        .run(&["f", "same", "--core=same"])
        .assert_error("two outputs");
}

#[test]
fn another_verdict_leaves_no_stale_proof() {
    let sandbox = Sandbox::with(&[("sat", SATISFIABLE), ("unsat", UNSATISFIABLE)]);
    sandbox.write_hard_formula("hard");
    for (arguments, status) in [
        (["sat", "--verify"], "SATISFIABLE"),
        (["hard", "--time=0.1"], "UNKNOWN"),
    ] {
        sandbox.run(&["unsat", "proof"]);
        assert_eq!(
            sandbox.run(&[arguments[0], "proof", arguments[1]]).status(),
            status
        );
        assert_eq!(sandbox.read("proof"), "");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error_and_never_a_verdict() {
    let sandbox = Sandbox::with(&[("f", UNSATISFIABLE), ("proof", "1 0\n0\n")]);
    for form in FORMS {
        sandbox
            .run(&[&["f", "/dev/full"], form].concat())
            .assert_error("No space left");
    }
    sandbox
        .run(&["f", "--core=/dev/full"])
        .assert_error("No space left");
    sandbox
        .run(&["check", "f", "proof", "--lrat=/dev/full"])
        .assert_error("No space left");
}

#[cfg(unix)]
#[test]
fn a_proof_can_go_through_a_pipe() {
    let (sandbox, formula) = (
        Sandbox::new(),
        project_file("instances/random-150-unsat.cnf"),
    );
    let mut solver = sandbox.spawn(&[&formula, "/dev/stderr"]);
    let checked = sandbox
        .command(&["check", &formula, "-"])
        .stdin(solver.stderr.take().unwrap())
        .output();
    assert_verified(&checked.unwrap().into(), "DRAT");
    assert_eq!(
        Run::from(solver.wait_with_output().unwrap()).status(),
        "UNSATISFIABLE"
    );
}

#[test]
fn models_are_checked_in_both_forms() {
    let sandbox = Sandbox::with(&[("f", SATISFIABLE)]);
    let output = sandbox.run(&["f", "--result=result"]).stdout;
    assert_verified(&sandbox.pipe(&output, &["check", "f", "-"]), "model");
    assert_verified(
        &sandbox.pipe(SATISFIABLE, &["check", "-", "result"]),
        "model",
    );
    let damaged = output.replace("v 1 -2 3", "v 1 -2 -3");
    assert_rejected(
        &sandbox.pipe(damaged, &["check", "f", "-"]),
        "the model does not satisfy clause 3: 2 3 0",
    );
}

#[test]
fn a_compressed_proof_is_read() {
    let sandbox = Sandbox::with(&[("f", UNSATISFIABLE)]);
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(b"1 0\n0\n").unwrap();
    assert_verified(
        &sandbox.pipe(packer.finish().unwrap(), &["check", "f", "-"]),
        "DRAT",
    );
}

#[test]
fn what_is_not_verified_never_exits_with_zero() {
    let sandbox = Sandbox::with(&[("f", SATISFIABLE), ("proof", "d 2 3 0\n0\n")]);
    assert_rejected(
        &sandbox.run(&["check", "f", "proof"]),
        "step 2: the lemma does not follow: 0",
    );
    sandbox
        .run(&["check", "f", "missing"])
        .assert_error("missing: cannot read the certificate");
    sandbox
        .run(&["check", "-", "-"])
        .assert_error("standard input");

    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let unheard = sandbox
        .command(&["check", "f", "proof"])
        .stdout(Stdio::from(writer))
        .status();
    assert_eq!(unheard.unwrap().code(), Some(1));
}

#[test]
fn the_format_of_a_certificate_can_be_stated() {
    let sandbox = Sandbox::with(&[("f", UNSATISFIABLE), ("proof", "1 2 1 2 2 0\n1 0\n")]);
    let check = |format| sandbox.run(&["check", "f", "proof", "--format", format]);
    assert_eq!(check("drat").code, Some(0));
    assert!(check("dsr").stdout.starts_with("s NOT VERIFIED"));
    // A file that fails as DSR is read again, which a pipe cannot be.
    assert_eq!(sandbox.run(&["check", "f", "proof"]).code, Some(0));
    assert!(
        sandbox
            .pipe(sandbox.read("proof"), &["check", "f", "-"])
            .stdout
            .contains("witness")
    );
    check("model").assert_error("not a solver's output");
    check("frat").assert_error("lrat");
}

#[test]
fn dsr_is_written_in_both_encodings_and_checked() {
    let (sandbox, formula) = (
        Sandbox::new(),
        project_file("instances/pigeons-7-unsat.cnf"),
    );
    for encoding in ["--binary", "--no-binary"] {
        let run = sandbox.run(&[&formula, "proof", "--dsr", encoding]);
        assert_eq!(run.status(), "UNSATISFIABLE");
        assert_eq!(sandbox.run(&["check", &formula, "proof"]).code, Some(0));
    }
    sandbox
        .run(&[&formula, "proof", "--dsr", "--lrat"])
        .assert_error("--dsr");
    sandbox
        .run(&[&formula, "proof", "--new-variables"])
        .assert_error("--lrat");
}
