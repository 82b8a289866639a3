//! XOR and cardinality lines, projections from the file, and their like in `logic`.

use crate::support::{Sandbox, clauses};

/// Exactly two of six, whose last four have odd parity: one of the first two, and one of the others.
const TWO_OF_SIX: &str = "p cnf+ 6 3\n1 2 3 4 5 6 >= 2\n1 2 3 4 5 6 <= 2\nx3 4 5 6 1 1 0\n";

#[test]
fn no_helper_variable_shows_or_multiplies_a_count() {
    let sandbox = Sandbox::with(&[("f", TWO_OF_SIX)]);
    let model = sandbox.run(&["f", "--result=result"]).model();
    assert_eq!(
        (model.len(), sandbox.read("result").split(' ').count()),
        (6, 7)
    );
    let all = sandbox.run(&["f", "--models=all"]).lists('v');
    assert!(all.len() == 8 && all.iter().all(|model| model.len() == 6));
    assert!(
        sandbox
            .run(&["f", "-n", "--models=all"])
            .stdout
            .ends_with("c 8 models, complete\n")
    );
    assert_eq!(
        sandbox.run(&["f", "--assume=2,5"]).model(),
        [-1, 2, -3, -4, 5, -6]
    );
    sandbox.run(&["f", "--assume=7"]).assert_error("only 6");
    sandbox
        .run(&["cube", "f", "job"])
        .assert_error("--only-encode");
}

#[test]
fn a_model_is_checked_against_the_lines_as_written() {
    let sandbox = Sandbox::with(&[("f", TWO_OF_SIX)]);
    for (model, comment) in [
        ("1 -2 3 -4 -5 -6", "s VERIFIED"),
        ("1 2 -3 -4 -5 -6", "XOR constraint 1"),
        ("1 2 3 -4 -5 -6", "cardinality constraint 2"),
        ("1 -2 3 -4 -5", "XOR constraint 1"),
    ] {
        let run = sandbox.pipe(
            format!("s SATISFIABLE\nv {model} 0\n"),
            &["check", "f", "-"],
        );
        assert!(run.stdout.contains(comment), "{run:?}");
    }
}

#[test]
fn a_proof_refers_to_the_encoding() {
    let text = "p knf 6 2\nk 4 1 2 3 4 5 6 0\nk 3 -1 -2 -3 -4 -5 -6 0\n";
    let sandbox = Sandbox::with(&[("f", text)]);
    assert_eq!(
        sandbox.run(&["f", "proof", "--lrat"]).status(),
        "UNSATISFIABLE"
    );
    assert_eq!(
        sandbox
            .run(&["simplify", "f", "--only-encode", "--out=plain"])
            .code,
        Some(0)
    );
    assert!(clauses(&sandbox.read("plain")).len() > 2);
    for formula in ["f", "plain"] {
        assert_eq!(sandbox.run(&["check", formula, "proof"]).code, Some(0));
    }
}

#[test]
fn the_encoding_has_no_tautology_and_keeps_its_numbers() {
    let text = "p cnf+ 4 4\n1 -1 0\n1 2 -1 3 4 >= 4\nx2 2 3 4 0\n-2 0\n";
    let sandbox = Sandbox::with(&[("f", text)]);
    assert_eq!(
        sandbox.run(&["f", "proof", "--lrat"]).status(),
        "UNSATISFIABLE"
    );
    sandbox.run(&["simplify", "f", "--only-encode", "--out=plain"]);
    for clause in clauses(&sandbox.read("plain")) {
        assert!(
            clause.iter().all(|lit| !clause.contains(&-lit)),
            "{clause:?}"
        );
    }
    assert_eq!(sandbox.run(&["check", "plain", "proof"]).code, Some(0));
}

#[test]
fn the_encoding_keeps_its_bytes_so_that_old_proofs_stay_valid() {
    let first = |count: u32| String::from_iter((1..=count).map(|number| format!("{number} ")));
    let (all, few) = (first(40), first(10));
    let text = format!("p cnf+ 40 4\n{all}>= 15\n{all}<= 22\n{few}<= 1\nx{all}0\n");
    let encoded = Sandbox::new()
        .pipe(text, &["simplify", "-", "--only-encode", "--out=-"])
        .stdout;
    let encoded = &encoded[encoded.find("p cnf").unwrap()..];
    let hash = encoded.bytes().fold(0u32, |hash, byte| {
        hash.wrapping_mul(31).wrapping_add(byte.into())
    });
    assert_eq!(
        (encoded.lines().next(), hash),
        (Some("p cnf 543 1367"), 3_368_993_972)
    );
}

#[test]
fn the_projection_can_come_from_the_file() {
    let list = |comments: &str| {
        Sandbox::new().pipe(
            format!("p cnf 5 1\n{comments}1 2 0\n"),
            &["--models=all", "--project=file"],
        )
    };
    let mut models = list("c ind 2 0\nc p show 1 0\n").lists('v');
    models.sort();
    assert_eq!(models, [[-1, 2], [1, -2], [1, 2]]);
    list("").assert_error("there is none");
    list("c ind 1 x 0\n").assert_error("line 2");
    list("c ind 9 0\n").assert_error("variable 9");
}

#[test]
fn xor_binds_between_and_and_or() {
    for (written, meant) in [
        ("a ^ b", "a & ~b | ~a & b"),
        ("a ⊕ b XOR c", "a <-> b <-> c"),
        ("a | b ^ c & d -> e", "(a | ~(b <-> (c & d))) -> e"),
        ("xor xor a ⊻ b ^ c", "~(xor <-> a <-> b <-> c)"),
    ] {
        assert_eq!(
            Sandbox::new()
                .run(&["logic", "equiv", written, meant])
                .stdout,
            "yes\n",
            "{written}"
        );
    }
}

#[test]
fn logic_lists_models_and_counterexamples() {
    let list = |words: &[&str]| Sandbox::new().run(&[&["logic"], words].concat()).stdout;
    let both = list(&["sat", "a ^ b", "--models=all"]);
    assert!(both.starts_with("yes\n") && both.ends_with("\n2 models, complete\n"));
    assert!(
        both.contains("Model:\n  a = true\n  b = false\n")
            && both.contains("Model:\n  a = false\n  b = true\n")
    );
    assert_eq!(
        list(&["sat", "a & ~a", "--models=2"]),
        "no\n0 models, complete\n"
    );
    assert!(
        list(&["valid", "a & b", "--models=2"])
            .ends_with("\n2 counterexamples, possibly incomplete\n")
    );
}
