//! `--minimal`, and cores as lines and as groups.

use crate::support::{Sandbox, clauses};

/// Only the lines 3, 6 and 7 contradict each other.
const LINES: &str = "p cnf 3 5\n2 3 0\n1\n 2 0\nc a remark\n-1 0\n-2 0 3 -1 0\n";

#[test]
fn a_minimal_core_comes_as_clauses_or_as_lines() {
    let sandbox = Sandbox::with(&[("f", LINES)]);
    assert_eq!(
        sandbox.run(&["f", "--core=a", "--minimal"]).status(),
        "UNSATISFIABLE"
    );
    assert_eq!(
        clauses(&sandbox.read("a")),
        [vec![1, 2], vec![-1], vec![-2]]
    );
    sandbox.run(&["f", "--core=b", "--core-lines", "--minimal"]);
    assert_eq!(sandbox.read("b"), "3\n6\n7\n");
}

#[test]
fn group_zero_is_always_there_and_never_listed() {
    let text = "p gcnf 2 5 3\n{1} 1 0\n{1} 2 0\n{3} -1 2 0\n{2} -1 0\n{0} 1 0\n";
    let sandbox = Sandbox::with(&[("f", text)]);
    assert_eq!(
        sandbox.run(&["f", "--core=a", "--minimal"]).status(),
        "UNSATISFIABLE"
    );
    assert_eq!(sandbox.read("a"), "2\n");
}

#[test]
fn no_failed_assumption_can_be_left_out() {
    // 1 and 2 lead to a conflict at once, but 2 is enough.
    let text = "p cnf 4 5\n-1 -2 0\n-2 3 4 0\n-2 3 -4 0\n-2 -3 4 0\n-2 -3 -4 0\n";
    let run = Sandbox::with(&[("f", text)]).run(&["f", "--assume=1,2", "--minimal"]);
    assert_eq!(run.lists('f'), [[2]]);
}

#[test]
fn what_has_no_such_core_is_refused() {
    let sandbox = Sandbox::with(&[
        ("f", LINES),
        ("x", "p cnf 2 1\nx1 2 0\n"),
        ("g", "p gcnf 1 2 1\n{1} 1 0\n-1 0\n"),
    ]);
    sandbox
        .run(&["f", "--minimal"])
        .assert_error("--core or --assume");
    sandbox
        .run(&["x", "--core=a", "--core-lines"])
        .assert_error("XOR");
    sandbox.run(&["g"]).assert_error("is no group");
}
