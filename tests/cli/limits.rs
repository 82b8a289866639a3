//! Limits and signals, in every phase of a run. Each test waits for a sign of life, never for a time.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::Child;

use crate::support::{Run, Sandbox};

#[cfg(unix)]
pub fn send(child: &Child, signal: i32) {
    // SAFETY: the child has not been waited for, so its id is still its own.
    assert_eq!(unsafe { libc::kill(child.id() as i32, signal) }, 0);
}

/// Waits for the end without closing standard input.
pub fn finish(mut child: Child) -> Run {
    let _stalled = child.stdin.take();
    child.wait_with_output().unwrap().into()
}

#[cfg(unix)]
#[test]
fn a_signal_stops_the_search() {
    let sandbox = Sandbox::new();
    sandbox.write_hard_formula("hard");
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGUSR1, libc::SIGXCPU] {
        let mut child = sandbox.spawn(&["hard"]);
        let mut banner = BufReader::with_capacity(1, child.stdout.as_mut().unwrap());
        banner.read_line(&mut String::new()).unwrap();
        send(&child, signal);
        assert_eq!(finish(child).status(), "UNKNOWN");
    }
}

#[cfg(unix)]
#[test]
fn a_signal_stops_a_stalled_read() {
    let sandbox = Sandbox::with(&[("proof", "1 0\n0\n")]);
    let mut child = sandbox.spawn(&["-", "proof", "--result=out"]);
    // More than a pipe holds, so the write returns only once the child is reading.
    child
        .stdin
        .as_mut()
        .unwrap()
        .write_all("c\n".repeat(1 << 20).as_bytes())
        .unwrap();
    send(&child, libc::SIGTERM);
    assert_eq!(finish(child).status(), "UNKNOWN");
    assert_eq!(sandbox.read("out"), "INDET\n");
    assert_eq!(sandbox.read("proof"), "");
}

#[cfg(unix)]
#[test]
fn a_signal_ends_a_model_that_nobody_reads() {
    let sandbox = Sandbox::with(&[("f", "p cnf 1000000 0\n")]);
    let mut child = sandbox.spawn(&["-q", "f"]);
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    send(&child, libc::SIGTERM);
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn the_time_limit_stops_a_search_and_a_stalled_read() {
    let sandbox = Sandbox::new();
    sandbox.write_hard_formula("hard");
    assert_eq!(sandbox.run(&["hard", "-t", "0.1"]).status(), "UNKNOWN");
    assert_eq!(finish(sandbox.spawn(&["--time=0.1"])).status(), "UNKNOWN");
}

#[test]
fn the_memory_limit_stops_an_endless_input() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.spawn(&["--memory=40"]);
    let clauses = "1 2 3 0\n".repeat(1 << 13);
    // Without the limit, these would take 500 MB.
    let fed =
        (0..4096).try_for_each(|_| child.stdin.as_mut().unwrap().write_all(clauses.as_bytes()));
    let run = finish(child);
    assert!(fed.is_err() && run.status() == "UNKNOWN" && run.stderr.contains("--memory"));
}

#[cfg(unix)]
#[test]
fn memory_follows_the_clauses_and_not_the_header() {
    let run = Sandbox::new().pipe(
        "p cnf 260000000 4000000000\n260000000 0\n-260000000 0\n",
        &["--relaxed", "--stats=/dev/stderr"],
    );
    assert_eq!(run.status(), "UNSATISFIABLE");
    let stats: serde_json::Value =
        serde_json::from_str(&run.stderr[run.stderr.find('{').unwrap()..]).unwrap();
    assert!(stats["peak_bytes"].as_u64().unwrap() < 64 << 20);
}

/// Runs under a limit of the shell's `ulimit`.
#[cfg(target_os = "linux")]
fn limited(sandbox: &Sandbox, limit: &str, arguments: &str) -> Run {
    let script = format!("ulimit {limit}; exec \"$0\" {arguments}");
    let mut shell = std::process::Command::new("sh");
    shell
        .args(["-c", &script, env!("CARGO_BIN_EXE_racesat")])
        .current_dir(sandbox.path(""));
    shell.output().unwrap().into()
}

fn write_long_cardinality_line(sandbox: &Sandbox) {
    let literals: String = (1..=200_000).map(|number| format!("{number} ")).collect();
    sandbox.write("line", format!("p knf 200000 1\nk 100000 {literals}0\n"));
}

#[cfg(target_os = "linux")]
#[test]
fn refused_memory_gives_a_reason_and_never_an_abort() {
    let sandbox = Sandbox::new();
    sandbox.write_hard_formula("hard");
    write_long_cardinality_line(&sandbox);
    sandbox.write("wide", "p cnf 268435456 1\n1 0\n");
    for (limit, arguments, fails) in [
        ("-v 1500000", "hard --threads=48 --time=0.3", false),
        ("-v 150000", "hard --threads=48 --time=0.3", false),
        ("-d 10000", "line --memory=100", false),
        (
            "-d 10000",
            "simplify line --only-encode --out=encoded",
            true,
        ),
        (
            "-d 20000",
            "simplify wide --freeze=all --out=small --map=map",
            true,
        ),
        ("-d 10000", "cube line job", true),
        ("-d 10000", "check line hard", true),
    ] {
        let run = limited(&sandbox, limit, arguments);
        if fails || run.code == Some(1) {
            run.assert_error(if run.stderr.contains("threads") {
                "cannot start threads"
            } else {
                "memory"
            });
        } else {
            assert_eq!(run.status(), "UNKNOWN");
            assert!(
                run.stderr.contains("memory") || arguments.contains("--time"),
                "{run:?}"
            );
        }
    }
}

#[test]
fn an_unknown_for_want_of_memory_says_so() {
    let sandbox = Sandbox::new();
    write_long_cardinality_line(&sandbox);
    sandbox.write(
        "large",
        sandbox
            .run(&["generate", "--vars=50000", "--ratio=4.5"])
            .stdout,
    );
    for arguments in [
        &["line", "--memory=16"][..],
        &["large", "--memory=24", "--engine=cdcl"],
    ] {
        let run = sandbox.run(arguments);
        assert!(
            run.status() == "UNKNOWN" && run.stderr.contains("--memory"),
            "{run:?}"
        );
    }
}

#[test]
fn preferring_every_variable_of_a_huge_header_takes_no_memory() {
    let run = Sandbox::new().pipe(
        "p cnf 12000000 2\n7 0\n-7 0\n",
        &["--prefer=1-12000000", "--memory=45"],
    );
    assert_eq!(run.status(), "UNSATISFIABLE");
}

#[test]
fn the_conflict_limit_ends_the_search_and_repeats_exactly() {
    let sandbox = Sandbox::new();
    sandbox.write_hard_formula("hard");
    let conflicts = |option| {
        let run = sandbox.run(&[
            "hard",
            "--conflicts=500",
            "--threads=1",
            "--stats=stats",
            "--statistics",
            "--no-color",
            option,
        ]);
        assert_eq!((run.status(), &*run.stderr), ("UNKNOWN", ""));
        let stats: serde_json::Value = serde_json::from_str(&sandbox.read("stats")).unwrap();
        stats["engines"]["cdcl"]["counters"]["conflicts"]
            .as_u64()
            .unwrap()
    };
    for option in ["--engine=cdcl", "--assume=1"] {
        let first = conflicts(option);
        assert!(
            (500..1000).contains(&first) && first == conflicts(option),
            "{first}"
        );
    }
    sandbox
        .run(&["hard", "--conflicts=9", "--engine=dpll"])
        .assert_error("--engine leaves out");
}

#[cfg(target_os = "linux")]
#[test]
fn a_limit_on_file_size_is_a_failed_write() {
    let sandbox = Sandbox::with(&[("f", "p cnf 100000 0\n")]);
    limited(&sandbox, "-f 1", "f --result=out").assert_error("cannot write out: File too large");
    assert_eq!(sandbox.read("out"), "");
}

/// A pipe without a reader holds the run up, as a large checkpoint would.
#[cfg(unix)]
#[test]
fn after_a_signal_a_run_with_a_checkpoint_has_time_to_end() {
    let sandbox = Sandbox::new();
    sandbox.write_hard_formula("hard");
    let made = std::process::Command::new("mkfifo")
        .arg(sandbox.path("pipe"))
        .status();
    assert!(made.unwrap().success());
    let mut child = sandbox.spawn(&[
        "hard",
        "--checkpoint=state",
        "--checkpoint-interval=0",
        "--result=pipe",
        "--engine=cdcl",
    ]);
    while !sandbox.path("state").exists() {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    send(&child, libc::SIGINT);
    // Longer than a run without a checkpoint is given.
    std::thread::sleep(std::time::Duration::from_millis(2500));
    assert_eq!(child.try_wait().unwrap(), None);
    assert_eq!(sandbox.read("pipe"), "INDET\n");
    assert_eq!(finish(child).status(), "UNKNOWN");
    assert!(
        sandbox
            .run(&[
                "hard",
                "--checkpoint=state",
                "--engine=cdcl",
                "--conflicts=1"
            ])
            .stdout
            .contains("resuming")
    );
}
