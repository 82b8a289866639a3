//! `racesat generate`.

use crate::support::{Sandbox, clauses, satisfies};

#[test]
fn a_seed_gives_the_same_bytes_in_every_release() {
    let run = Sandbox::new().run(&["generate", "--vars=9", "--ratio=0.3", "--seed=5"]);
    assert_eq!(
        run.stdout,
        "c racesat generate --vars 9 --clauses 3 --width 3 --seed 5\np cnf 9 3\n6 5 -3 0\n-3 4 -9 0\n-7 6 4 0\n"
    );
}

#[test]
fn a_planted_formula_has_a_model_far_above_the_threshold() {
    let sandbox = Sandbox::new();
    let formula = sandbox
        .run(&["generate", "--vars=40", "--ratio=12", "--planted"])
        .stdout;
    assert!(satisfies(
        &sandbox.pipe(&formula, &["--strict"]).model(),
        &clauses(&formula)
    ));
}

#[test]
fn impossible_formulas_are_refused() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&["generate", "--vars=2", "--clauses=1"])
        .assert_error("at least 3 variables");
    sandbox
        .run(&["generate", "--vars=5", "--ratio", "-1"])
        .assert_error("not a number");
    sandbox
        .run(&["generate", "--vars=5", "--ratio=1", "--clauses=1"])
        .assert_error("cannot be used with");
}

#[test]
fn a_folder_gets_a_formula_for_each_seed_and_loses_none() {
    let sandbox = Sandbox::new();
    let generate = |more: &str| sandbox.shell(&format!("generate --vars=9 --ratio=2 {more}"));
    generate("--seed=5 --count=3 --out=set");
    assert_eq!(sandbox.path("set").read_dir().unwrap().count(), 3);
    for seed in 5..8 {
        let file = sandbox.read(&format!("set/uniform-k3-n9-m18-s{seed}.cnf"));
        assert_eq!(file, generate(&format!("--seed={seed}")).stdout);
    }
    generate("--count=6 --out=set").assert_error("--overwrite");
    assert_eq!(sandbox.path("set").read_dir().unwrap().count(), 3);
    assert_eq!(generate("--count=6 --out=set --overwrite").code, Some(0));
    generate("--count=2").assert_error("--out");
    generate("--seed=18446744073709551615 --count=2 --out=set").assert_error("last seed");
}
