//! `--trace` and `--tree`: every step that an engine tells is replayed against the formula.

use std::collections::BTreeSet;

use crate::support::{Run, Sandbox, clauses};

/// A random formula, its clauses, and a traced run on it.
fn traced(ratio: &str, seed: u32, options: &[&str]) -> (Vec<Vec<i32>>, Run) {
    let (sandbox, seed) = (Sandbox::new(), format!("--seed={seed}"));
    let formula = sandbox
        .run(&["generate", "--vars=30", "--ratio", ratio, &seed])
        .stdout;
    let run = sandbox.pipe(&formula, &[&["--trace"], options].concat());
    (clauses(&formula), run)
}

/// The first word of each step, the numbers after it, and its depth.
fn steps(run: &Run) -> impl Iterator<Item = (&str, Vec<i32>, usize)> {
    let comments = run.stdout.lines().map_while(|line| line.strip_prefix("c "));
    // On a slow machine, a line of progress may come between two steps.
    let steps = comments.skip(2).filter(|line| !line.contains(" MB "));
    steps.map(|line| {
        let words = line.split(|c: char| !c.is_alphanumeric() && c != '-');
        let numbers = words.filter_map(|word| word.parse().ok()).collect();
        let depth = (line.len() - line.trim_start().len()) / 2;
        (line.split_whitespace().next().unwrap(), numbers, depth)
    })
}

#[test]
fn dpll_tells_each_step() {
    let (sandbox, formula) = (Sandbox::new(), "p cnf 2 3\n-1 2 0\n-1 -2 0\n1 2 0\n");
    let run = sandbox.pipe(formula, &["--trace", "--branch=first"]);
    let steps = "c branch 1\nc   unit 2 from (-1 | 2)\nc   conflict in (-1 | -2)\nc backtrack to -1\nc pure 2\n";
    assert!(run.stdout.contains(steps), "{run:?}");
    sandbox
        .pipe(formula, &["--trace", "--engine=survey"])
        .assert_error("dpll");
    sandbox
        .pipe(formula, &["--trace", "--engine=cdcl", "--assume=1"])
        .assert_error("--trace");
}

#[test]
fn a_walk_can_be_replayed_and_each_try_has_its_length() {
    for rule in ["--walk-rule=textbook", "--noise=0", "--threads=2"] {
        let (clauses, run) = traced("3.9", 1, &["--engine=walksat", "--restart-after=7", rule]);
        let false_count = |values: &[i32]| {
            let is_false = |clause: &&Vec<i32>| !clause.iter().any(|lit| values.contains(lit));
            clauses.iter().filter(is_false).count() as i32
        };
        let (mut values, mut tries) = (Vec::new(), Vec::new());
        for (word, numbers, _) in steps(&run) {
            match (word, &numbers[..]) {
                ("start", _) => {
                    values = numbers;
                    tries.push(0);
                }
                ("flip", &[lit, a, b, c, .., false_clauses]) => {
                    assert!(clauses.contains(&vec![a, b, c]) && [a, b, c].contains(&lit));
                    assert_eq!(false_clauses, false_count(&values));
                    for (lit, &breaks) in [a, b, c].iter().zip(&numbers[4..]) {
                        let true_ones = |clause: &&Vec<i32>| {
                            clause.iter().filter(|lit| values.contains(lit)).eq([&-lit])
                        };
                        assert!(values.contains(&-lit));
                        assert_eq!(clauses.iter().filter(true_ones).count() as i32, breaks);
                    }
                    values[lit.unsigned_abs() as usize - 1] = lit;
                    *tries.last_mut().unwrap() += 1;
                }
                other => panic!("{other:?}"),
            }
        }
        assert_eq!(values, run.model());
        assert!(tries.pop() <= Some(7) && tries.len() > 1);
        assert!(tries.iter().all(|&flips| flips == 7));
    }
}

#[test]
fn tracing_does_not_change_a_walk() {
    let options = ["--engine=walksat", "--walk-rule=skc", "--threads=1"];
    let (sandbox, generate) = (Sandbox::new(), ["generate", "--vars=30", "--ratio=3"]);
    let plain = sandbox.pipe(sandbox.run(&generate).stdout, &options);
    assert_eq!(traced("3", 0, &options).1.model(), plain.model());
}

#[test]
fn clause_learning_can_be_replayed() {
    let mut seen = BTreeSet::new();
    for seed in 0..6 {
        let (mut clauses, run) = traced("4.6", seed, &["--engine=cdcl"]);
        // The true literals, with their levels.
        let mut trail: Vec<(i32, usize)> = Vec::new();
        for (word, numbers, depth) in steps(&run) {
            let is_false = |lit: &i32| trail.iter().any(|(known, _)| *known == -lit);
            let is_known = |clause: &[i32]| {
                let is_within = |known: &Vec<i32>| clause.iter().all(|lit| known.contains(lit));
                clauses.iter().any(is_within)
            };
            match word {
                "branch" => trail.push((numbers[0], depth + 1)),
                "fix" => trail.push((numbers[0], 0)),
                "unit" => {
                    let open = numbers[1..].iter().filter(|lit| !is_false(lit));
                    assert!(
                        is_known(&numbers[1..]) && open.eq([&numbers[0]]),
                        "{numbers:?}"
                    );
                    trail.push((numbers[0], depth));
                }
                "conflict" => assert!(is_known(&numbers) && numbers.iter().all(is_false)),
                "learn" => {
                    assert!(numbers.iter().all(is_false));
                    clauses.push(numbers);
                }
                "jump" => trail.retain(|&(_, level)| level <= numbers[0] as usize),
                other => panic!("{other}"),
            }
            seen.insert(word.to_owned());
        }
        if run.status() == "SATISFIABLE" {
            trail.sort_by_key(|(lit, _)| lit.abs());
            assert_eq!(
                Vec::from_iter(trail.iter().map(|(lit, _)| *lit)),
                run.model()
            );
        }
        seen.insert(run.status().to_owned());
    }
    assert_eq!(seen.len(), 8, "{seen:?}");
}

#[test]
fn the_tree_has_a_node_for_each_side_of_each_branch() {
    let (sandbox, formula) = (Sandbox::new(), "p cnf 2 3\n-1 2 0\n-1 -2 0\n1 2 0\n");
    let run = sandbox.pipe(formula, &["--tree=tree.dot", "--branch=first"]);
    assert!(run.status() == "SATISFIABLE" && !run.stdout.contains("branch"));
    let tree = sandbox.read("tree.dot");
    for part in [
        "0 -> 1\n",
        r#"1 [label="branch 1\nunit 2 from (-1 | 2)\nconflict in (-1 | -2)", fillcolor"#,
        "0 -> 2\n",
        r#"2 [label="backtrack to -1\npure 2\nevery clause is true", fillcolor"#,
    ] {
        assert!(tree.contains(part) && !tree.contains("Cut off"), "{tree}");
    }
    sandbox
        .pipe(formula, &["--tree=tree.dot", "--engine=cdcl"])
        .assert_error("dpll");
    sandbox.write("notes.txt", "mine");
    sandbox
        .pipe(formula, &["--tree=notes.txt"])
        .assert_error("--overwrite");
}

#[test]
fn a_large_tree_says_where_it_is_cut_off() {
    let sandbox = Sandbox::new();
    let formula = sandbox.shell("generate --vars=60 --ratio=5").stdout;
    let run = sandbox.pipe(formula, &["--tree=tree.dot", "--branch=first", "--trace"]);
    let sides = steps(&run).filter(|(word, ..)| ["branch", "backtrack"].contains(word));
    let tree = sandbox.read("tree.dot");
    assert!(tree.contains(&format!("the first 500 of {} nodes", 1 + sides.count())));
    assert!(tree.contains(" ..."));
    // Every node is a leaf that says so, or has two children, of which the cut may have taken some.
    for node in 0..500 {
        let line = tree
            .lines()
            .find(|line| line.starts_with(&format!("  {node} [")))
            .unwrap();
        let children = tree.matches(&format!("\n  {node} -> ")).count();
        let expected = if line.contains("conflict") {
            0
        } else if node == 499 {
            1
        } else {
            2
        };
        assert_eq!(children, expected, "{line}");
    }
}
