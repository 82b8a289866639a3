//! Files that earlier builds wrote. All but `checkpoint-1-cleaned` are from commit e319368.

use std::fs;

use crate::support::{Sandbox, clauses, project_file, satisfies};

fn stored(name: &str) -> String {
    project_file(&format!("tests/stored/{name}"))
}

/// The second one fails if cleaning ever gives another result for the formula.
#[test]
fn a_checkpoint_resumes_whether_or_not_its_formula_was_cleaned() {
    for name in ["checkpoint-1", "checkpoint-1-cleaned"] {
        for engine in ["--engine=auto", "--engine=lookahead"] {
            let sandbox = Sandbox::new();
            sandbox.write("state", fs::read(stored(name)).unwrap());
            let run = sandbox.run(&[&stored("leftovers.cnf"), "--checkpoint=state", engine]);
            assert!(
                run.status() == "UNSATISFIABLE" && run.stdout.contains("c resuming"),
                "{run:?}"
            );
        }
    }
}

#[test]
fn a_map_extends_a_model() {
    let sandbox = Sandbox::with(&[("answer", "s SATISFIABLE\nv 0\n")]);
    let run = sandbox.run(&["extend", &stored("map-1"), "answer"]);
    let original = clauses(&fs::read_to_string(stored("mapped.cnf")).unwrap());
    assert!(satisfies(&run.model(), &original), "{run:?}");
}

#[test]
#[cfg(unix)]
fn a_half_solved_job_is_finished_and_proved() {
    let sandbox = Sandbox::new();
    let copied = std::process::Command::new("cp")
        .arg("-R")
        .arg(stored("job-2"))
        .arg(sandbox.path("job"))
        .status();
    assert!(copied.unwrap().success());
    let run = sandbox.run(&["conquer", "job"]);
    assert!(run.stdout.contains("1 of 2 cubes"), "{run:?}");
    assert_eq!(
        sandbox.run(&["merge", "job", "proof"]).status(),
        "UNSATISFIABLE"
    );
    let run = sandbox.run(&["check", "job/formula.cnf", "proof"]);
    assert!(run.stdout.starts_with("s VERIFIED"), "{run:?}");
}
