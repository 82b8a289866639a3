//! `--checkpoint`: saving, resuming, being killed, and refusing what does not fit.

use std::fs;
use std::thread::sleep;
use std::time::Duration;

use crate::support::{SATISFIABLE, Sandbox};

const SAVING: [&str; 4] = [
    "f",
    "--checkpoint=state",
    "--checkpoint-interval=0",
    "--threads=2",
];

fn state(sandbox: &Sandbox) -> Vec<u8> {
    fs::read(sandbox.path("state")).unwrap_or_default()
}

/// With no time between checkpoints, most kills come during a write.
#[test]
fn a_search_that_is_killed_again_and_again_still_ends() {
    for (engine, variables) in [
        ("--engine=cdcl", "--vars=190"),
        ("--engine=lookahead", "--vars=230"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write(
            "f",
            sandbox.run(&["generate", variables, "--ratio=4.6"]).stdout,
        );
        let arguments = [&SAVING[..], &[engine]].concat();
        for kill in 0..12u64 {
            let (before, mut child) = (state(&sandbox), sandbox.spawn(&arguments));
            while state(&sandbox) == before && child.try_wait().unwrap().is_none() {
                sleep(Duration::from_micros(200));
            }
            sleep(Duration::from_micros(kill * 7919 % 3000));
            child.kill().unwrap();
            let output = child.wait_with_output().unwrap();
            assert!(output.stderr.is_empty(), "{output:?}");
        }
        let run = sandbox.run(&["f", "--checkpoint=state", engine]);
        assert!(
            run.status() == "UNSATISFIABLE" && run.stdout.contains("c resuming"),
            "{run:?}"
        );
    }
}

#[test]
fn a_limit_saves_and_only_the_same_formula_resumes() {
    let sandbox = Sandbox::with(&[("other", SATISFIABLE), ("state", "")]);
    sandbox.write_hard_formula("f");
    for resumes in [false, true] {
        let run = sandbox.run(&["f", "--checkpoint=state", "--time=1"]);
        assert_eq!(
            (run.status(), run.stdout.contains("c resuming")),
            ("UNKNOWN", resumes)
        );
    }
    let saved = state(&sandbox);
    sandbox
        .run(&["other", "--checkpoint=state"])
        .assert_error("for another formula");
    assert_eq!(state(&sandbox), saved);
    sandbox.write("state", &saved[..saved.len() - 1]);
    sandbox
        .run(&["f", "--checkpoint=state"])
        .assert_error("damaged");
}

#[cfg(unix)]
#[test]
fn a_signal_saves() {
    use std::io::{BufRead, BufReader};

    let sandbox = Sandbox::new();
    sandbox.write_hard_formula("f");
    let mut child = sandbox.spawn(&["f", "--checkpoint=state"]);
    let mut banner = BufReader::with_capacity(1, child.stdout.as_mut().unwrap());
    banner.read_line(&mut String::new()).unwrap();
    crate::limits::send(&child, libc::SIGTERM);
    assert_eq!(crate::limits::finish(child).status(), "UNKNOWN");
    assert!(state(&sandbox).starts_with(b"racesat checkpoint 1\n"));
}

#[test]
fn what_cannot_go_with_a_checkpoint_is_refused() {
    let sandbox = Sandbox::with(&[
        ("f", SATISFIABLE),
        ("notes", "mine\n"),
        ("later", "racesat checkpoint 2\n"),
        ("cubes", "p inccnf\n1 2 0\na 1 0\n"),
    ]);
    for (arguments, cause) in [
        (&["f", "proof", "--checkpoint=state"][..], "with a proof"),
        (&["f", "--verify", "--checkpoint=state"], "with a proof"),
        (
            &["f", "--models=2", "--checkpoint=state"],
            "cannot be used with",
        ),
        (&["cubes", "--checkpoint=state"], "iCNF"),
        (&["f", "--checkpoint=-"], "regular file"),
        (&["f", "--checkpoint=f"], "is an input"),
        (&["f", "--checkpoint=state", "--stats=state"], "two outputs"),
        (&["f", "--checkpoint=notes"], "not a checkpoint"),
        (&["f", "--checkpoint=later"], "has format 2"),
    ] {
        sandbox.run(arguments).assert_error(cause);
    }
    assert_eq!(sandbox.read("notes"), "mine\n");
}

#[cfg(unix)]
#[test]
fn a_link_to_a_new_file_stays_a_link() {
    let sandbox = Sandbox::new();
    sandbox.write_hard_formula("f");
    std::os::unix::fs::symlink("state", sandbox.path("link")).unwrap();
    assert_eq!(
        sandbox
            .run(&["f", "--checkpoint=link", "--time=1"])
            .status(),
        "UNKNOWN"
    );
    assert!(sandbox.path("link").is_symlink() && !state(&sandbox).is_empty());
}
