//! The files that a run writes, and those that it must leave alone.

use std::fs::File;

use serde_json::Value;

use crate::support::{Run, SATISFIABLE, Sandbox, UNSATISFIABLE};

#[test]
fn the_result_file_is_minisats() {
    let sandbox = Sandbox::new();
    sandbox.write_hard_formula("hard");
    sandbox.pipe(SATISFIABLE, &["--result=out"]);
    assert_eq!(sandbox.read("out"), "SAT\n1 -2 3 0\n");
    sandbox.pipe(UNSATISFIABLE, &["--result=out"]);
    assert_eq!(sandbox.read("out"), "UNSAT\n");
    sandbox.run(&["hard", "--result=out", "--time=0.05"]);
    assert_eq!(sandbox.read("out"), "INDET\n");
}

#[test]
fn the_statistics_give_the_verdict_and_each_engines_counters() {
    let sandbox = Sandbox::new();
    let formula = sandbox.run(&["generate", "--vars=50", "--ratio=3"]).stdout;
    sandbox.pipe(formula, &["--engine=walksat", "--stats=stats.json"]);
    let stats: Value = serde_json::from_str(&sandbox.read("stats.json")).unwrap();
    assert_eq!(
        (&stats["format"], &stats["variables"], &stats["clauses"]),
        (&1.into(), &50.into(), &150.into())
    );
    assert_eq!(
        (&stats["verdict"], &stats["winner"]),
        (&"SATISFIABLE".into(), &"walksat".into())
    );
    assert_eq!(
        stats["flips"],
        stats["engines"]["walksat"]["counters"]["flips"]
    );
    assert!(
        ["flips", "seconds", "peak_bytes"]
            .iter()
            .all(|field| stats[field].as_f64().unwrap() > 0.0)
    );
}

#[test]
fn no_output_replaces_the_input() {
    let sandbox = Sandbox::with(&[("f", UNSATISFIABLE)]);
    #[cfg(unix)]
    std::os::unix::fs::symlink("f", sandbox.path("link")).unwrap();
    #[cfg(windows)]
    std::fs::hard_link(sandbox.path("f"), sandbox.path("link")).unwrap();
    for output in ["f", "./f", "link", "--result=f", "--stats=link"] {
        sandbox.run(&["f", output]).assert_error("is an input");
    }
    let redirected = sandbox
        .command(&["--result=f"])
        .stdin(File::open(sandbox.path("f")).unwrap())
        .output();
    Run::from(redirected.unwrap()).assert_error("is an input");
    assert_eq!(sandbox.read("f"), UNSATISFIABLE);
}

#[test]
fn no_output_replaces_a_file_of_another_kind() {
    let others = [
        ("named.cnf.xz", "damaged"),
        ("plain", SATISFIABLE),
        ("bare", "1 2 0\n"),
        ("trailer", "1 2 0\n-1 2 0\n%\n0\n"),
        ("wrapped", "1 2\n0\n-1 2\n0\n"),
        ("notes.md", "# Notes\n\nTry 3 seeds.\n"),
        ("diary", "dear diary\n"),
        ("title", "SAT\n===\n"),
        ("model", "s SATISFIABLE\nv 1 2 -3 0\n"),
        ("literals", "1 2 -3 0\n"),
        ("state", "racesat checkpoint 1\n\0\0"),
        ("tar", "a.cnf\0\0\0\0"),
        ("other.json", "{\n  \"format\": 1\n}\n"),
        ("bad", "p cnf 1 1\nx\n"),
        ("cut", "\u{feff}p cnf 2 9\n1 -"),
    ];
    let sandbox = Sandbox::with(&others);
    sandbox.write("f", UNSATISFIABLE);
    for (name, content) in others {
        sandbox.run(&["f", name]).assert_error("racesat bench");
        for option in ["--result", "--stats", "--core", "--checkpoint"] {
            sandbox
                .run(&["f", option, name])
                .assert_error("--overwrite");
        }
        assert_eq!(sandbox.read(name), content);
    }
    sandbox
        .run(&["f", "plain", "bare"])
        .assert_error("racesat bench");
}

#[test]
fn a_second_run_replaces_the_proof_of_the_first() {
    let sandbox = Sandbox::with(&[("f", UNSATISFIABLE), ("g", SATISFIABLE)]);
    for format in [
        &[][..],
        &["--no-binary"],
        &["--lrat"],
        &["--lrat", "--no-binary"],
        &[],
    ] {
        assert_eq!(
            sandbox.run(&[&["f", "proof"], format].concat()).status(),
            "UNSATISFIABLE"
        );
    }
    assert_eq!(sandbox.run(&["g", "proof"]).status(), "SATISFIABLE");
    assert_eq!(sandbox.read("proof"), "");
}

#[test]
fn bad_input_leaves_every_file_as_it_was() {
    let sandbox = Sandbox::with(&[("old", "UNSAT\n")]);
    sandbox
        .pipe(
            "p cnf 1 1\n?\n",
            &["-", "proof", "--result=old", "--stats=new"],
        )
        .assert_error("line 2");
    assert_eq!(sandbox.read("old"), "UNSAT\n");
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 1);
}

#[test]
fn a_bad_output_path_is_refused_before_the_search() {
    let sandbox = Sandbox::new();
    sandbox.write_hard_formula("hard");
    sandbox
        .run(&["hard", "missing/proof"])
        .assert_error("cannot write missing/proof");
    sandbox
        .run(&["hard", "--stats=."])
        .assert_error("cannot write .");
    sandbox
        .run(&["hard", "--stats=out", "--result=./out"])
        .assert_error("two outputs");
}

#[test]
fn every_output_replaces_its_own_kind_and_with_overwrite_any_file_but_the_input() {
    let sandbox = Sandbox::with(&[("f", UNSATISFIABLE), ("drat", "2 0\n0\n")]);
    sandbox.run(&["cube", "f", "job", "--proof"]);
    sandbox.run(&["conquer", "job"]);
    for (command, replaces_own_kind) in [
        ("f OUT", true),
        ("f --result OUT", true),
        ("f --stats OUT", true),
        ("f --checkpoint OUT --engine walksat --max-flips 9", true),
        ("f --core OUT", false),
        ("check f drat --lrat OUT --no-binary", true),
        ("check f drat --core OUT", false),
        ("simplify f --out - --map OUT", true),
        ("simplify f --only-encode --out OUT", false),
        ("merge job OUT", true),
    ] {
        let run = |out, more| {
            let words = command
                .split(' ')
                .map(|word| if word == "OUT" { out } else { word });
            sandbox.run(&Vec::from_iter(words.chain(more)))
        };
        sandbox.write("out", "my notes\n");
        run("out", None).assert_error("--overwrite");
        assert_eq!(sandbox.read("out"), "my notes\n");
        assert_ne!(run("out", Some("--overwrite")).code, Some(1), "{command}");
        assert_ne!(std::fs::read(sandbox.path("out")).unwrap(), b"my notes\n");
        assert_eq!(
            run("out", None).code != Some(1),
            replaces_own_kind,
            "{command}"
        );
        let input = if command.contains("job") {
            "job/formula.cnf"
        } else {
            "f"
        };
        run(input, Some("--overwrite")).assert_error("is an input");
    }
}

#[test]
fn overwrite_replaces_a_job_and_its_results_but_no_other_file() {
    let sandbox = Sandbox::with(&[("f", UNSATISFIABLE), ("g", SATISFIABLE)]);
    sandbox.run(&["cube", "f", "job"]);
    sandbox.run(&["conquer", "job"]);
    sandbox.write("job/notes", "mine");
    assert_eq!(sandbox.run(&["cube", "g", "job"]).code, Some(1));
    sandbox
        .run(&["cube", "job/formula.cnf", "job", "--overwrite"])
        .assert_error("is an input");
    assert_eq!(
        sandbox.run(&["cube", "g", "job", "--overwrite"]).code,
        Some(0)
    );
    sandbox.run(&["conquer", "job"]);
    let run = sandbox.run(&["merge", "job"]);
    assert_eq!((run.status(), &*run.stderr), ("SATISFIABLE", ""));
    assert_eq!(sandbox.read("job/notes"), "mine");
}

#[test]
fn a_text_proof_that_was_cut_off_after_a_deletion_is_replaced() {
    let sandbox = Sandbox::with(&[("f", UNSATISFIABLE), ("proof", "2 0\nd 1 2 0\n-")]);
    assert_eq!(sandbox.run(&["f", "proof"]).status(), "UNSATISFIABLE");
}
