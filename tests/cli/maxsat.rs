//! `racesat maxsat`, and counting by components.

use crate::support::{Run, Sandbox, clauses};

/// The output of `maxsat -q` without the costs before the last, and the exit code.
fn answer(text: &str) -> (String, Option<i32>) {
    let run = Sandbox::new().pipe(text, &["maxsat", "-q"]);
    let start = run.stdout.rfind("o ").unwrap_or(0);
    (run.stdout[start..].to_owned(), run.code)
}

#[test]
fn every_form_of_wcnf_gives_its_optimum() {
    let large = "9223372036854775808";
    for (text, cost, values) in [
        ("p wcnf 2 3 9\n9 1 2 0\n3 -1 0\n2 -2 0\n", "2", "01"),
        ("p wcnf 2 4 5\n5 -1 0\n4 1 0\n4 1 0\n70 2 0\n", "8", "01"),
        ("p wcnf 2 3\n1 1 2 0\n3 -1 0\n2 -2 0\n", "1", "00"),
        (
            "\u{feff}c note\r\nH 1\r\n 2 0\r\n+2 -1 0 3 -2 0\r\n",
            "2",
            "10",
        ),
        ("a title\np wcnf 1 2 9\n2 1 0\n3 -1 0\n", "2", "0"),
        ("2 1 0\n3 -1 0\n", "2", "0"),
        ("p cnf 1 4\n1 0\n-1 0\n1 0\n0\n", "2", "1"),
        ("h 1 0\n5 0\n0 -1 0\n4 1 -1 0\n", "5", "1"),
        (
            &format!("h 1 0\n{large} -1 0\n{large} -1 0\n{large} 0\n"),
            "27670116110564327424",
            "1",
        ),
        ("", "0", ""),
    ] {
        assert_eq!(
            answer(text),
            (format!("o {cost}\ns OPTIMUM FOUND\nv {values}\n"), Some(30)),
            "{text}"
        );
    }
    for text in ["h 1 0\nh -1 0\n3 2 0\n", "h 0\n"] {
        assert_eq!(answer(text), ("s UNSATISFIABLE\n".to_owned(), Some(20)));
    }
}

#[test]
fn what_is_no_wcnf_is_refused() {
    let sandbox = Sandbox::new();
    for (text, cause) in [
        ("h 1 0\n-1 2 0\n", "line 2: expected `h` or a whole weight"),
        ("-1 2 0\n", "`p cnf` header"),
        ("1.5 1 0\n", "found `1.5`"),
        ("18446744073709551616 1 0\n", "below 2^64"),
        ("h 1 0\n5", "cut off"),
        ("p wcnf 2 3 9\n9 1 2 0\n", "cut off"),
        ("p cnf 2 1\nx 1 2 0\n", "only clauses"),
        ("p inccnf\n1 0\na 1 0\n", "only clauses"),
    ] {
        sandbox.pipe(text, &["maxsat"]).assert_error(cause);
    }
    sandbox
        .pipe("1 1 0\n", &["maxsat", "--engine=dpll"])
        .assert_error("--engine");
}

#[test]
fn solve_points_to_maxsat() {
    let soft = "2 1 0\n3 -1 0\n";
    let files = [
        ("a.wcnf", soft),
        ("b.WCNF.gz", soft),
        ("c", "h 1 0\n"),
        ("d", "p wcnf 1 1\n2 1 0\n"),
    ];
    let sandbox = Sandbox::with(&files);
    for (name, _) in files {
        sandbox.run(&[name]).assert_error("racesat maxsat");
    }
    sandbox.write("from.wcnf.cnf", "p cnf 1 1\n1 0\n");
    assert_eq!(sandbox.run(&["from.wcnf.cnf"]).model(), [1]);
}

#[test]
fn a_limit_prints_the_best_so_far() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "f",
        sandbox
            .run(&["generate", "--vars=100", "--ratio=12"])
            .stdout,
    );
    for limit in ["--conflicts=500 --threads=1", "--time=1 --threads=3"] {
        let run = sandbox.shell(&format!("maxsat f --stats=stats.json {limit}"));
        let last = |kind: &str| {
            run.stdout
                .lines()
                .rev()
                .find_map(|line| line.strip_prefix(kind))
                .unwrap()
        };
        let holds = |&lit: &i32| {
            (last("v ").as_bytes()[lit.unsigned_abs() as usize - 1] == b'1') == (lit > 0)
        };
        let cost = clauses(&sandbox.read("f"))
            .iter()
            .filter(|clause| !clause.iter().any(holds))
            .count();
        assert_eq!(
            (run.code, last("s "), last("o ")),
            (Some(10), "SATISFIABLE", &*cost.to_string())
        );
        let stats: serde_json::Value = serde_json::from_str(&sandbox.read("stats.json")).unwrap();
        assert_eq!(stats["cost"], cost.to_string());
        assert!(stats["engines"]["cdcl"]["counters"]["decisions"].as_u64() > Some(0));
    }
}

#[test]
fn phases_are_the_first_solution() {
    let sandbox = Sandbox::with(&[("f", "h 1 2 0\n5 -1 0\n3 -2 0\n"), ("start", "1 -2 0\n")]);
    let run = sandbox.shell("maxsat -qn --threads=1 f --phases start");
    assert_eq!(run.stdout, "o 5\no 3\ns OPTIMUM FOUND\n");
}

fn last_line(run: &Run) -> &str {
    run.stdout.lines().last().unwrap()
}

#[test]
fn independent_parts_are_counted_apart() {
    let sandbox = Sandbox::new();
    let parts = String::from_iter(
        (0..40).map(|part| format!("{} {} {} 0\n", 3 * part + 1, 3 * part + 2, 3 * part + 3)),
    );
    let run = sandbox.pipe(
        format!("p cnf 120 40\n{parts}"),
        &["-qn", "--models=all", "--assume=1"],
    );
    assert_eq!(
        last_line(&run),
        format!("c {} models, complete", 4 * 7u128.pow(39))
    );

    let lines = sandbox.pipe(
        "p cnf+ 6 2\n1 2 3 4 = 2\nx 5 6 0\n",
        &["-qn", "--models=all"],
    );
    assert_eq!(last_line(&lines), "c 12 models, complete");

    let sentence =
        Vec::from_iter((0..40).map(|part| format!("(a{part} & b{part} | c{part})"))).join(" & ");
    let run = sandbox.run(&["logic", "sat", &sentence, "--models=all", "-n"]);
    assert_eq!(
        run.stdout,
        format!("yes\n{} models, complete\n", 5u128.pow(40))
    );
}

#[test]
fn a_count_that_is_cut_off_says_that_it_is_a_lower_bound() {
    let sandbox = Sandbox::new();
    let loose = sandbox.run(&["generate", "--vars=400", "--ratio=2"]).stdout;
    let run = sandbox.pipe(loose, &["--models=all", "-qn", "--time=0.5"]);
    assert!(
        run.stdout.contains("is a lower bound\nc ")
            && last_line(&run).ends_with("possibly incomplete"),
        "{run:?}"
    );
}
