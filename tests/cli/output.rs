//! The shape of standard output, and the options that clients of other solvers pass.

use std::io::Read;

use crate::support::{ONLY_MODEL, Run, SATISFIABLE, Sandbox, project_file};

#[test]
fn quiet_leaves_the_status_and_the_model() {
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox.pipe(SATISFIABLE, &["-q"]).stdout,
        "s SATISFIABLE\nv 1 -2 3 0\n"
    );
    assert_eq!(
        sandbox.pipe(SATISFIABLE, &["-qn", "-q"]).stdout,
        "s SATISFIABLE\n"
    );
    assert_eq!(
        sandbox.pipe("p cnf 0 0", &["-q"]).stdout,
        "s SATISFIABLE\nv 0\n"
    );
}

#[test]
fn the_summary_names_the_winner_and_its_work() {
    let run = Sandbox::new().pipe(SATISFIABLE, &["--engine=walksat", "-v"]);
    assert_eq!(run.model(), ONLY_MODEL);
    for part in [
        "c 3 variables and 4 clauses",
        "c plan: ",
        "c walksat won after",
        " flips",
    ] {
        assert!(run.stdout.contains(part), "{run:?}");
    }
}

#[test]
fn unused_variables_are_printed_too() {
    let model = Sandbox::new()
        .pipe("p cnf 5000 2\n4000 0\n-17 0\n", &[])
        .model();
    assert_eq!((model.len(), model[16], model[3999]), (5000, -17, 4000));
}

#[test]
fn one_thread_and_one_seed_repeat_exactly() {
    let formula = project_file("instances/queens-8-sat.cnf");
    let model = |seed: &str| {
        Sandbox::new()
            .run(&[&formula, "--engine=walksat", "--threads=1", "--seed", seed])
            .model()
    };
    assert_eq!(model("5"), model("5"));
    assert!(
        ["6", "7", "8"]
            .into_iter()
            .any(|seed| model(seed) != model("5"))
    );
}

#[test]
fn options_of_other_solvers_are_accepted_and_hidden() {
    let options = [
        "--statistics",
        "--no-color",
        "-f",
        "--sat",
        "--unsat",
        "--shrink=0",
    ];
    assert_eq!(
        Sandbox::new().pipe(SATISFIABLE, &options).model(),
        ONLY_MODEL
    );
    let help = Sandbox::new().run(&["--help"]);
    assert!(help.code == Some(0) && help.stdout.is_ascii() && help.stdout.contains("--engine"));
    assert!(!help.stdout.contains("--no-color") && !help.stdout.contains("--shrink"));
}

#[test]
fn the_version_is_one_line() {
    assert_eq!(
        Sandbox::new().run(&["--version"]).stdout,
        format!("racesat {}\n", env!("CARGO_PKG_VERSION"))
    );
}

#[test]
fn a_closed_pipe_ends_the_run_quietly_with_the_verdict() {
    let sandbox = Sandbox::with(&[("f", "p cnf 500000 0\n")]);
    let mut child = sandbox.spawn(&["-q", "f"]);
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    let run = Run::from(child.wait_with_output().unwrap());
    assert_eq!((run.code, &run.stderr[..]), (Some(10), ""));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let sandbox = Sandbox::with(&[("f", SATISFIABLE)]);
    let full = std::fs::File::options()
        .write(true)
        .open("/dev/full")
        .unwrap();
    Run::from(sandbox.command(&["f"]).stdout(full).output().unwrap())
        .assert_error("cannot write to standard output");
    sandbox
        .run(&["f", "--result=/dev/full"])
        .assert_error("cannot write /dev/full");
}

#[test]
fn completions_know_the_options_and_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Sandbox::new().run(&["completions", shell]).stdout;
        assert!(script.contains("threads") && script.contains("generate"));
    }
}
