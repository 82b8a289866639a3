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
    assert_eq!(
        sandbox
            .run(&["f", "--assume=2", "--models=all"])
            .lists('v')
            .len(),
        4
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
fn weights_count_in_models_and_proofs() {
    let text = "p cnf+ 3 2\nw 2*1 3*2 4*3 <= 6\nw 1*1 5*2 -7*-3 >= 1\n";
    let sandbox = Sandbox::with(&[("f", text), ("g", &format!("{text}w 9*-1 = 9\n"))]);
    assert_eq!(sandbox.run(&["f", "--models=all"]).lists('v'), [[1, -2, 3]]);
    assert_eq!(sandbox.run(&["g", "proof"]).status(), "UNSATISFIABLE");
    assert_eq!(sandbox.run(&["check", "g", "proof"]).code, Some(0));
    for (line, error) in [
        ("w 2*1 2 <= 1", "line 2: expected a term"),
        ("w 2*0 <= 1", "found `2*0`"),
        ("w 2147483648*1 <= 1", "below 2^31"),
        ("w 2*1 3*2", "does not end on the line"),
    ] {
        Sandbox::new()
            .pipe(format!("p cnf+ 2 1\n{line}\n"), &[])
            .assert_error(error);
    }
}

/// Each of 7 days needs 4 of 10 people, or 28 shifts. Variable 71 lets each work at most two of them.
#[test]
fn counting_works_under_assumptions_and_states_its_sum() {
    let mut text = "p cnf+ 71 17\n".to_owned();
    for day in 1..=7 {
        text.extend((0..10).map(|person| format!("{} ", 7 * person + day)));
        text += ">= 4\n";
    }
    for person in 0..10 {
        let shifts = String::from_iter((1..=7).map(|day| format!("1*{} ", 7 * person + day)));
        text += &format!("w {shifts}<= 2\n");
    }
    let run = Sandbox::new().pipe(text.clone(), &["-v", "--engine=structure"]);
    assert!(run.stdout.contains("28 needed and 20 available"), "{run:?}");

    let guarded = text.replace("<= 2", "5*71 <= 7");
    let sandbox = Sandbox::with(&[("f", &guarded)]);
    assert_eq!(sandbox.run(&["f", "--assume=-71"]).status(), "SATISFIABLE");
    let run = sandbox.run(&["f", "-v", "--assume=71", "--set=cdcl.structure_patience=0"]);
    assert!(
        run.stdout.contains("f 71 0") && run.stdout.contains("28 needed and 20 available"),
        "{run:?}"
    );
}

#[test]
fn the_walkers_flip_the_written_variables() {
    let signed = |row: usize, number: usize| match (row * number * number / 7 + number) % 5 < 3 {
        true => format!("{number} "),
        false => format!("-{number} "),
    };
    let line = |row| {
        format!(
            "k 52 {}0\n",
            String::from_iter((1..=100).map(|number| signed(row, number)))
        )
    };
    let text = format!("p knf 100 12\n{}", String::from_iter((1..=12).map(line)));
    let run = Sandbox::new().pipe(
        text,
        &["--engine=walksat", "--max-flips=500", "--threads=1"],
    );
    assert_eq!(run.status(), "SATISFIABLE");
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
