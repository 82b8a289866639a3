//! `racesat bench`, with shell scripts in the part of outside solvers.

use std::process::Command;

use crate::support::{SATISFIABLE, Sandbox, UNSATISFIABLE, project_file};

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
    for file in ["out/scatter.svg", "out/report.html"] {
        let text = sandbox.read(file);
        assert!(text.contains("=a, \"b\" &lt;c&gt;.cnf") && !text.contains("<c>"));
    }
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
        ["2", "0", "0", "0", "100", "s", ">=50", "s", "-", "2"]
    );
    assert!(
        ["racesat", "virtual best"]
            .iter()
            .all(|name| row(name).take(4).eq(["2", "2", "1", "1"])),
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
            "racesat (sat), liar (bad-model)",
        ),
        (
            "unsat.cnf",
            "exit 10",
            "racesat (unsat), liar (sat-unchecked)",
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
    bench(&[solver, "--clock=cpu"]).assert_error("--clock wall");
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

#[cfg(unix)]
#[test]
fn a_table_of_the_first_release_is_drawn_and_resumes_on_all_cores() {
    let stored = std::fs::read_to_string(project_file("tests/stored/bench-runs-1.csv")).unwrap();
    let sandbox = Sandbox::with(&[
        ("formulas/sat.cnf", SATISFIABLE),
        ("formulas/unsat.cnf", UNSATISFIABLE),
        ("out/runs.csv", &stored),
    ]);
    let earlier = sandbox.table("out/runs.csv");
    assert_eq!(sandbox.shell("bench --out=out").code, Some(0));
    let summary = &sandbox.table("out/summary.csv")[0];
    assert_eq!([&summary["solved"], &summary["par2"]], ["2", "0.013548"]);
    assert!(sandbox.read("out/report.html").contains("@idle (0)"));
    assert_eq!(sandbox.read("out/runs.csv"), stored);

    sandbox.write("formulas/new.cnf", "p cnf 1 1\n1 0\n");
    for _ in 0..2 {
        assert_eq!(
            sandbox
                .shell("bench formulas --solver=@idle=true --out=out")
                .code,
            Some(0)
        );
        assert_eq!(
            column(&sandbox, "command"),
            ["racesat -q {}", "true {}"].repeat(3)
        );
    }
    for (old, new) in earlier.iter().zip(sandbox.table("out/runs.csv")) {
        assert!(
            old.iter()
                .all(|(title, cell)| title == "format" || new[title] == *cell)
        );
    }
}

#[cfg(unix)]
#[test]
fn a_changed_program_runs_again_and_only_its_new_runs_count() {
    use std::os::unix::fs::PermissionsExt;
    for (file, command) in [
        ("solver", "./solver"),
        ("solver", "nice ./solver"),
        ("solver.sh", "sh solver.sh"),
    ] {
        let sandbox = Sandbox::with(&[("a.cnf", SATISFIABLE), ("log", "")]);
        for code in [0, 0, 10] {
            sandbox.write(file, format!("#!/bin/sh\necho >> $1\nexit {code}\n"));
            std::fs::set_permissions(sandbox.path(file), PermissionsExt::from_mode(0o755)).unwrap();
            sandbox.shell(&format!(
                "bench a.cnf --no-racesat --solver='x={command} log' --out=out"
            ));
        }
        assert_eq!(column(&sandbox, "result"), ["unknown", "sat-unchecked"]);
        let summary = sandbox.read("out/summary.csv");
        assert!(summary.contains("(all),x,1,1,1,0,"), "{summary}");
        sandbox.shell("bench --out=out");
        assert_eq!(sandbox.read("out/summary.csv"), summary);
    }
}

#[cfg(unix)]
#[test]
fn every_spelling_of_a_path_resumes() {
    let sandbox = Sandbox::with(&[("set/a.cnf", SATISFIABLE), ("set/twin.cnf", SATISFIABLE)]);
    std::os::unix::fs::symlink("set", sandbox.path("link")).unwrap();
    let bench = |path: &str| {
        let run = sandbox.run(&[
            "bench",
            path,
            "--no-racesat",
            "--solver=x=true",
            "--out=out",
        ]);
        assert!(run.stdout.starts_with("2 formulas"), "{run:?}");
        assert_eq!(column(&sandbox, "file"), ["set/a.cnf", "set/twin.cnf"]);
    };
    for path in [
        "set",
        "./set/",
        "set/../set",
        "link",
        sandbox.path("set").to_str().unwrap(),
    ] {
        bench(path);
    }
    std::fs::rename(sandbox.path("set"), sandbox.path("moved")).unwrap();
    bench("moved");
}

#[cfg(unix)]
#[test]
fn a_solver_that_always_fails_is_an_error() {
    let sandbox = Sandbox::with(&[("a.cnf", SATISFIABLE)]);
    for more in ["", "--no-racesat"] {
        let run = sandbox.shell(&format!("bench a.cnf --solver=bad=false {more}"));
        run.assert_error("every run of bad failed: exit code 1");
    }
}

#[cfg(unix)]
#[test]
fn each_seed_and_family_is_reported_and_the_page_repeats_the_benchmark() {
    let sandbox = Sandbox::with(&[("one/a.cnf", SATISFIABLE), ("<two>/b.cnf", UNSATISFIABLE)]);
    let solver = r#"--solver='<x>=sh -c "echo {seed} >> seeds"'"#;
    sandbox.shell(&format!("bench one '<two>' {solver} --runs=2 --out=out"));
    assert_eq!(sandbox.read("seeds"), "0\n1\n0\n1\n");
    let summary = sandbox.table("out/summary.csv");
    let racesat = summary.iter().filter(|row| row["solver"] == "racesat");
    let figures = racesat.map(|row| ["family", "sat", "unsat"].map(|title| &*row[title]));
    assert_eq!(
        Vec::from_iter(figures),
        [["(all)", "2", "2"], ["<two>", "0", "2"], ["one", "2", "0"]]
    );

    let files = ["report.html", "summary.csv", "cactus.svg", "scatter.svg"]
        .map(|name| format!("out/{name}"));
    let drawn = files.each_ref().map(|name| sandbox.read(name));
    assert!(!drawn[0].contains("<x>") && !drawn[0].contains("<two>"));
    sandbox.write("alone/runs.csv", sandbox.read("out/runs.csv"));
    sandbox.shell("bench --out=alone");
    assert_eq!(
        files.map(|name| sandbox.read(&name.replace("out/", "alone/"))),
        drawn
    );

    let command = sandbox.repeating_command("out");
    assert!(command.contains("--time=60 --clock=wall"), "{command}");
    sandbox.shell(&format!("{command} --out=again"));
    assert_eq!(sandbox.read("seeds").len(), 16);
    assert_eq!(sandbox.table("again/runs.csv").len(), 8);
}

#[test]
fn racesat_gets_each_seed() {
    let sandbox = Sandbox::with(&[("a.cnf", SATISFIABLE)]);
    sandbox.shell("bench a.cnf '--config=x=--stats {seed}.json' --runs=2");
    assert!(sandbox.read("1.json").contains("\"seed\": 1,"));
}

#[test]
fn a_report_replaces_only_an_earlier_report() {
    let sandbox = Sandbox::with(&[("a.cnf", SATISFIABLE)]);
    sandbox.shell("bench a.cnf --out=out");
    for name in ["out/report.html", "out/summary.csv", "out/cactus.svg"] {
        sandbox.write(name, "my own");
        sandbox
            .shell("bench a.cnf --out=out")
            .assert_error("--overwrite");
        sandbox.shell("bench --out=out").assert_error("--overwrite");
        assert_eq!(sandbox.read(name), "my own");
        assert_eq!(sandbox.shell("bench --out=out --overwrite").code, Some(0));
    }
    sandbox
        .shell("bench --out=nowhere")
        .assert_error("runs.csv");
    assert!(!sandbox.path("nowhere").exists());
}

#[cfg(unix)]
#[test]
fn answers_are_held_to_the_expected_ones() {
    let sandbox = Sandbox::with(&[
        ("set/sat.cnf", SATISFIABLE),
        ("set/unsat.cnf", UNSATISFIABLE),
    ]);
    let bench = |table: &str, more: &str| {
        sandbox.write("expected.csv", table);
        sandbox.shell(&format!("bench set --expected=expected.csv {more}"))
    };
    let liar = r#"--no-racesat --solver='liar=sh -c "exit 20"' --out=out"#;
    assert_eq!(sandbox.shell(&format!("bench set {liar}")).code, Some(0));
    for table in [
        "file,result\nset/sat.cnf,sat\nset/unsat.cnf,unsat\n",
        "\u{feff}Result, note, File\r\nSATISFIABLE, , ./sat.cnf\r\nunknown, , unsat.cnf",
    ] {
        assert_eq!(bench(table, "").code, Some(0));
        for run in [bench(table, liar), sandbox.shell("bench --out=out")] {
            run.assert_error("wrong answers on 1 formula");
            assert!(
                run.stdout
                    .contains("set/sat.cnf: liar (unsat), expected sat"),
                "{run:?}"
            );
        }
    }
    // A checked model stands, so here the table is wrong.
    bench("file,result\nsat.cnf,unsat\n", "--out=own").assert_error("wrong answers");
    assert_eq!(sandbox.table("own/summary.csv")[0]["solved"], "2");
    for (table, cause) in [
        ("file;result\nsat.cnf;sat\n", "with a comma"),
        ("file,result\nsat.cnf,yes\n", "\"yes\""),
        ("file,result\nsat.cnf,sat\nsat.cnf,unsat\n", "two different"),
        ("file,result\nother/sat.cnf,sat\n", "no answer for any"),
    ] {
        bench(table, "").assert_error(cause);
    }
}

#[cfg(unix)]
#[test]
fn proofs_are_checked() {
    let sandbox = Sandbox::with(&[("a.cnf", UNSATISFIABLE)]);
    let solver = |name, script| format!(r#"--solver='{name}=sh -c "{script}; exit 20" {{proof}}'"#);
    let solvers = [
        solver("good", "echo 1 0 0 > $0"),
        solver("wrong", "echo 0 > $0"),
        solver("none", "true"),
    ];
    let run = sandbox.shell(&format!(
        "bench a.cnf '--config=own={{}} {{proof}}' {} --out=out",
        solvers.join(" ")
    ));
    run.assert_error("wrong answers on 1 formula");
    assert_eq!(
        column(&sandbox, "result"),
        ["unsat-checked", "unsat-checked", "bad-proof", "bad-proof"]
    );
}

#[cfg(target_os = "linux")]
#[test]
fn processor_time_counts_children_and_not_sleep() {
    for (script, result, is_busy) in [
        ("sleep 0.5; exit 10", "sat-unchecked", false),
        ("sleep 300", "timeout", false),
        ("(setsid yes > /dev/null &); sleep 300", "timeout", true),
    ] {
        let sandbox = Sandbox::with(&[("a.cnf", SATISFIABLE), ("solver.sh", script)]);
        sandbox.shell(
            "bench a.cnf --no-racesat '--solver=x=sh solver.sh' --clock=cpu --time=0.2 --out=out",
        );
        assert_eq!(column(&sandbox, "result"), [result]);
        let seconds: f64 = column(&sandbox, "cpu_seconds")[0].parse().unwrap();
        assert_eq!(seconds >= 0.2, is_busy, "{script}");
    }
}

/// The slow solver's helper has left its group and lost its parent, and must outlive the other solver.
#[cfg(target_os = "linux")]
#[test]
fn jobs_run_at_once_and_spare_each_other() {
    let until = |test| format!("until {test}; do sleep 0.01; done");
    let helper = format!(
        "touch started; {}; touch done",
        until("grep -q quick, out/runs.csv")
    );
    let sandbox = Sandbox::with(&[
        ("a.cnf", SATISFIABLE),
        ("helper.sh", &helper),
        (
            "slow.sh",
            &format!("(setsid sh helper.sh &); {}; exit 10", until("[ -e done ]")),
        ),
        ("quick.sh", &format!("{}; exit 10", until("[ -e started ]"))),
    ]);
    sandbox.shell("bench a.cnf --no-racesat '--solver=slow=sh slow.sh' '--solver=quick=sh quick.sh' --jobs=2 --out=out");
    assert_eq!(column(&sandbox, "solver"), ["quick", "slow"]);
    assert_eq!(column(&sandbox, "result"), ["sat-unchecked"; 2]);
}

/// The solver itself kills the benchmark, in every fifth call, while the other job is at any point of its run.
#[cfg(unix)]
#[test]
fn jobs_that_are_killed_lose_and_repeat_no_run() {
    let script = "echo $1 >> calls; [ $(($(wc -l < calls) % 5)) = 0 ] && kill -KILL $PPID; exit 10";
    let sandbox = Sandbox::with(&[("a.cnf", SATISFIABLE), ("solver.sh", script)]);
    let (mut table, mut kills) = (String::new(), 0);
    loop {
        let done = table
            .lines()
            .skip(1)
            .map(|line| line.split(',').nth(11).unwrap());
        let done = Vec::from_iter(done.map(str::to_owned));
        let earlier_calls = std::fs::read_to_string(sandbox.path("calls")).unwrap_or_default();
        let run = sandbox.shell("bench a.cnf --no-racesat '--solver=x=sh solver.sh {seed}' --runs=20 --jobs=2 --out=out");
        let calls = sandbox.read("calls");
        assert!(
            calls[earlier_calls.len()..]
                .lines()
                .all(|seed| !done.iter().any(|done| done == seed))
        );
        assert!(sandbox.read("out/runs.csv").starts_with(&table));
        table = sandbox.read("out/runs.csv");
        if run.code == Some(0) {
            break;
        }
        kills += 1;
        assert!(kills < 100, "{run:?}");
    }
    let mut seeds = Vec::from_iter(
        column(&sandbox, "seed")
            .iter()
            .map(|seed| seed.parse::<u32>().unwrap()),
    );
    seeds.sort_unstable();
    assert!(kills > 0 && seeds.into_iter().eq(0..20));
}
