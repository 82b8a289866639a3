//! `racesat bench`, with shell scripts in the part of outside solvers.

use std::process::Command;

use crate::support::{SATISFIABLE, Sandbox, UNSATISFIABLE};

fn column(sandbox: &Sandbox, name: &str) -> Vec<String> {
    sandbox
        .table("out/runs.csv")
        .iter()
        .map(|row| row[name].clone())
        .collect()
}

#[cfg(unix)]
#[test]
fn every_solver_gets_a_plain_copy_and_names_stay_text() {
    let name = "=a, \"b\" <c>.cnf";
    let sandbox = Sandbox::with(&[
        (name, &format!("c note\n{SATISFIABLE}%\n0\n")),
        ("notes.txt", ""),
    ]);
    let run = sandbox.run(&["bench", ".", "--solver=copy=cp {} copy", "--out=out"]);
    assert_eq!(
        (run.code, sandbox.read("copy").as_str()),
        (Some(0), SATISFIABLE),
        "{run:?}"
    );
    assert_eq!(
        column(&sandbox, "file"),
        [format!("'{name}"), format!("'{name}")]
    );
    assert_eq!(column(&sandbox, "result"), ["sat", "unknown"]);
    assert!(
        sandbox
            .read("out/scatter.svg")
            .contains("=a, \"b\" &lt;c&gt;.cnf")
    );
}

#[cfg(unix)]
#[test]
fn an_unsolved_formula_costs_twice_the_limit() {
    let sandbox = Sandbox::with(&[("sat.cnf", SATISFIABLE), ("unsat.cnf", UNSATISFIABLE)]);
    let run = sandbox.run(&["bench", ".", "--solver=idle=true", "--time=50"]);
    let row = |name: &str| {
        run.stdout
            .lines()
            .find_map(|line| line.strip_prefix(name))
            .unwrap()
            .split_whitespace()
    };
    assert_eq!(
        row("idle").collect::<Vec<_>>(),
        ["0", "0", "0", "100", "s", "2"]
    );
    assert!(
        ["racesat", "virtual best"]
            .iter()
            .all(|name| row(name).take(3).eq(["2", "1", "1"])),
        "{run:?}"
    );
}

#[cfg(unix)]
#[test]
fn wrong_answers_are_flagged() {
    let sandbox = Sandbox::with(&[("sat.cnf", SATISFIABLE), ("unsat.cnf", UNSATISFIABLE)]);
    for (file, script, flagged) in [
        ("sat.cnf", "exit 20", "racesat (sat), liar (unsat)"),
        (
            "sat.cnf",
            "echo s SATISFIABLE; echo v 1 2 3 0",
            "racesat (sat), liar (bad model)",
        ),
        (
            "unsat.cnf",
            "exit 10",
            "racesat (unsat), liar (sat, no model)",
        ),
    ] {
        let run = sandbox.run(&["bench", file, &format!("--solver=liar=sh -c '{script}'")]);
        run.assert_error("wrong answers on 1 formula");
        assert!(
            run.stdout
                .contains(&format!("DISAGREEMENT on {file}: {flagged}")),
            "{run:?}"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_run_resumes_after_a_torn_line_and_only_on_the_same_terms() {
    let sandbox = Sandbox::with(&[("a.cnf", SATISFIABLE), ("b.cnf", SATISFIABLE)]);
    let bench =
        |more: &[&str]| sandbox.run(&[&["bench", ".", "--no-racesat", "--out=out"], more].concat());
    let solver = "--solver=x=sh -c 'echo >> calls; exit 10'";
    bench(&[solver]);
    let table = sandbox.read("out/runs.csv");
    sandbox.write("out/runs.csv", &table[..table.len() - 9]);
    assert_eq!(bench(&[solver]).code, Some(0));
    assert_eq!(
        (sandbox.read("calls").len(), column(&sandbox, "file")),
        (3, vec!["a.cnf".into(), "b.cnf".into()])
    );

    sandbox.write("a.cnf", "p cnf 1 1\n1 0\n");
    bench(&[solver]);
    assert_eq!(sandbox.read("calls").len(), 4);
    bench(&[solver, "--time=5"]).assert_error("--time 60");
    bench(&["--solver=x=true"]).assert_error("choose another name");
    sandbox.write("out/runs.csv", "someone else's");
    bench(&[solver]).assert_error("not a table of");
    assert_eq!(sandbox.read("out/runs.csv"), "someone else's");
}

#[cfg(target_os = "linux")]
#[test]
fn no_process_outlives_its_run() {
    let detach = "setsid sh -c 'echo $$ > pid; mv pid detached; exec sleep 300' &\nuntil [ -e detached ]; do sleep 0.01; done";
    for (then, code) in [("exit 10", 0), ("kill -TERM $PPID; sleep 300", 130)] {
        let sandbox = Sandbox::with(&[
            ("a.cnf", SATISFIABLE),
            ("solver.sh", &format!("{detach}\n{then}")),
        ]);
        let run = sandbox.run(&[
            "bench",
            "a.cnf",
            "--no-racesat",
            "--solver=x=sh solver.sh",
            "--out=out",
        ]);
        assert_eq!(
            (run.code, column(&sandbox, "result").len()),
            (Some(code), usize::from(code == 0)),
            "{run:?}"
        );
        let probe = Command::new("sh")
            .args(["-c", "kill -0 \"$0\"", sandbox.read("detached").trim()])
            .output();
        assert!(!probe.unwrap().status.success());
    }
}

#[cfg(target_os = "linux")]
#[test]
fn limits_end_a_run() {
    let hog = "--solver=x=sh -c 'text=$(seq 2000000); sleep 300'";
    for (solver, limit, result) in [
        ("--solver=x=sh -c 'sleep 300'", "--time=0.1", "timeout"),
        (hog, "--memory=10", "memout"),
    ] {
        let sandbox = Sandbox::with(&[("a.cnf", SATISFIABLE)]);
        sandbox.run(&["bench", "a.cnf", "--no-racesat", solver, limit, "--out=out"]);
        assert_eq!(column(&sandbox, "result"), [result]);
    }
}

#[cfg(unix)]
#[test]
fn bad_requests_are_refused_before_any_work() {
    let sandbox = Sandbox::with(&[("a.cnf", SATISFIABLE)]);
    for (argument, cause) in [
        ("--solver=x=no-such-solver", "no-such-solver"),
        ("--config=x=--engine oracle", "oracle"),
        ("--config=x=other.cnf", "not an option"),
        ("--solver=twin=true", "two solvers"),
        ("missing.cnf", "missing.cnf"),
    ] {
        sandbox
            .run(&[
                "bench",
                "a.cnf",
                "--solver=twin=true",
                argument,
                "--out=out",
            ])
            .assert_error(cause);
    }
    assert!(!sandbox.path("out").exists());
    sandbox
        .run(&["bench", "a.cnf", "--out=a.cnf/out"])
        .assert_error("cannot create the folder");
}

#[test]
fn an_unreadable_formula_does_not_stop_the_others() {
    let sandbox = Sandbox::with(&[("a.cnf", "p cnf 1 1\noops 0\n"), ("b.cnf", UNSATISFIABLE)]);
    sandbox
        .run(&["bench", ".", "--out=out"])
        .assert_error("1 file could not be read");
    assert_eq!(column(&sandbox, "result"), ["unsat"]);
}

#[test]
fn racesat_has_one_thread_unless_its_options_say_otherwise() {
    let sandbox = Sandbox::with(&[("a.cnf", SATISFIABLE)]);
    let configs = ["--config=one=", "--config=two=--threads 2"];
    let run = sandbox.run(&["bench", "a.cnf", configs[0], configs[1], "--out=out"]);
    let commands = ["racesat -q --threads=1 {}", "racesat -q --threads 2 {}"];
    assert_eq!(column(&sandbox, "command"), commands);
    assert!(commands.iter().all(|command| run.stdout.contains(command)));
}

#[test]
fn a_benchmark_begun_on_all_cores_goes_on_that_way() {
    let sandbox = Sandbox::with(&[("a.cnf", SATISFIABLE), ("b.cnf", UNSATISFIABLE)]);
    sandbox.run(&["bench", "a.cnf", "--out=out"]);
    let table = sandbox.read("out/runs.csv").replace(" --threads=1", "");
    sandbox.write("out/runs.csv", table);
    assert_eq!(sandbox.run(&["bench", ".", "--out=out"]).code, Some(0));
    assert_eq!(column(&sandbox, "command"), ["racesat -q {}"; 2]);
}
