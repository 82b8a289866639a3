//! `racesat cube`, `conquer` and `merge`. The test on Slurm is `scripts/slurm/test.sh`.

use std::io::{BufRead, BufReader};

use crate::support::{SATISFIABLE, Sandbox, clauses, satisfies};

fn sandbox_with_job(generate: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "f.cnf",
        sandbox.run(&[&["generate"], generate].concat()).stdout,
    );
    assert_eq!(
        sandbox.run(&["cube", "f.cnf", "job", "--cubes=8"]).stdout,
        "c wrote 8 cubes\n"
    );
    sandbox
}

#[test]
fn the_answer_waits_for_the_last_shard() {
    let sandbox = sandbox_with_job(&["--vars=150", "--ratio=5"]);
    assert!(
        sandbox
            .run(&["merge", "job"])
            .stdout
            .contains("c missing 8 cubes: 0-7\n")
    );
    for shard in ["0/3", "2/3"] {
        assert_eq!(
            sandbox.run(&["conquer", "job", "--shard", shard]).code,
            Some(0)
        );
    }
    let early = sandbox.run(&["merge", "job"]);
    assert_eq!(early.status(), "UNKNOWN");
    assert!(
        early
            .stdout
            .ends_with("c missing 3 cubes: 1,4,7\nc unfinished shards of 3: 1\n"),
        "{early:?}"
    );
    assert!(
        sandbox
            .run(&["conquer", "job", "--engine=cdcl"])
            .stdout
            .contains("3 of 8 cubes to solve")
    );
    assert_eq!(sandbox.run(&["merge", "job"]).status(), "UNSATISFIABLE");
}

#[test]
fn giving_up_is_an_error_and_no_interrupt() {
    let sandbox = sandbox_with_job(&["--vars=150", "--ratio=4.6"]);
    let run = sandbox.run(&["conquer", "job", "--engine=structure"]);
    assert_eq!(run.code, Some(1), "{run:?}");
    assert!(run.stderr.contains("gave up on") && run.stderr.contains("--engine"));
    assert!(!run.stderr.contains("interrupted"));
    assert_eq!(sandbox.run(&["conquer", "job"]).code, Some(0));
    assert_ne!(sandbox.run(&["merge", "job"]).status(), "UNKNOWN");
}

#[test]
fn a_model_is_found_and_checked() {
    let sandbox = sandbox_with_job(&["--vars=150", "--ratio=4.5", "--planted"]);
    assert!(
        sandbox
            .run(&["conquer", "job"])
            .stdout
            .contains("the job has a model")
    );
    assert!(satisfies(
        &sandbox.run(&["merge", "job"]).model(),
        &clauses(&sandbox.read("f.cnf"))
    ));
}

#[test]
fn a_model_from_elsewhere_stops_a_running_shard() {
    // Local search satisfies this at once, and backtracking never does.
    let sandbox = sandbox_with_job(&["--vars=3000", "--ratio=3.9"]);
    let model = sandbox.run(&["f.cnf", "-q", "--engine=walksat"]).stdout;
    let mut shard = sandbox.spawn(&["conquer", "job", "--engine=dpll", "--threads=1"]);
    while !sandbox.path("job/results").exists() && shard.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    sandbox.write("job/results/model.txt", &model);
    let last_line = BufReader::new(shard.stdout.take().unwrap())
        .lines()
        .map_while(Result::ok)
        .last();
    assert_eq!(
        (shard.wait().unwrap().code(), last_line.unwrap().as_str()),
        (Some(0), "c shard 0/1: the job has a model")
    );
    assert_eq!(sandbox.run(&["merge", "job", "-q"]).stdout, model);
}

#[test]
fn mistakes_are_refused() {
    let sandbox = Sandbox::with(&[("f.cnf", SATISFIABLE)]);
    sandbox
        .run(&["cube", "f.cnf", "."])
        .assert_error("not empty");
    sandbox
        .run(&["cube", "missing.cnf", "job"])
        .assert_error("missing.cnf");
    sandbox.run(&["merge", "job"]).assert_error("no job.json");
    sandbox
        .run(&["conquer", "job", "--shard=8/8"])
        .assert_error("the last is 7/8");
    sandbox
        .run(&["conquer", "job", "--engine=walksat"])
        .assert_error("can refute");
    assert!(!sandbox.path("job").exists());
}

#[test]
fn shards_keep_proofs_and_the_merge_joins_them() {
    let sandbox = Sandbox::with(&[("proof", "1 0\n0\n")]);
    sandbox.write(
        "f.cnf",
        sandbox.run(&["generate", "--vars=100", "--ratio=5"]).stdout,
    );
    sandbox.run(&["cube", "f.cnf", "job", "--cubes=8", "--proof"]);
    sandbox.run(&["conquer", "job", "--shard=0/2"]);
    assert_eq!(sandbox.run(&["merge", "job", "proof"]).status(), "UNKNOWN");
    assert_eq!(sandbox.read("proof"), "");
    sandbox.run(&["conquer", "job", "--shard=1/2", "--engine=cdcl"]);
    for encoding in ["--binary", "--no-binary"] {
        assert_eq!(
            sandbox.run(&["merge", "job", "proof", encoding]).status(),
            "UNSATISFIABLE"
        );
        assert_eq!(sandbox.run(&["check", "f.cnf", "proof"]).code, Some(0));
    }
    sandbox
        .run(&["merge", "job", "job/job.json"])
        .assert_error("will not be overwritten");
}

#[test]
fn a_folder_of_the_first_release_still_opens() {
    let sandbox = Sandbox::new();
    std::fs::create_dir_all(sandbox.path("job/results")).unwrap();
    let formula = "p cnf 3 8\n1 2 3 0\n1 2 -3 0\n1 -2 3 0\n1 -2 -3 0\n-1 2 3 0\n-1 2 -3 0\n-1 -2 3 0\n-1 -2 -3 0\n";
    let manifest = r#"{
        "format": 1,
        "formula_sha256": "a2f85326956ed24023d756dc4b0c205657cec886e8cf405083437b2b820cb719",
        "cubes_sha256": "570fe362ef93db81575d9a6b61e11162348f6d86973682b624183ae13ac69f30"
    }"#;
    sandbox.write("job/formula.cnf", formula);
    sandbox.write("job/cubes.icnf", "p inccnf\na 2 0\na -2 0\n");
    sandbox.write("job/job.json", manifest);
    sandbox.write(
        "job/results/shard-0-of-2-gLpFs4.log",
        "refuted 0 0.000017 a9ea620745f342a7\n",
    );
    assert!(
        sandbox
            .run(&["conquer", "job"])
            .stdout
            .contains("1 of 2 cubes to solve")
    );
    assert_eq!(sandbox.run(&["merge", "job"]).status(), "UNSATISFIABLE");
    sandbox
        .run(&["merge", "job", "proof"])
        .assert_error("cube --proof");
}
