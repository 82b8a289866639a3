//! `racesat compare`.

use crate::support::Sandbox;

const SMALL: [&str; 4] = ["compare", "--vars=20,30", "--ratios=3:6:1", "--samples=10"];

#[test]
fn only_the_times_depend_on_the_threads() {
    let sandbox = Sandbox::new();
    let [one, three] = ["1", "3"].map(|threads| {
        sandbox.run(
            &[
                &SMALL[..],
                &["--limit=0.00002", "--threads", threads, "--out", threads],
            ]
            .concat(),
        );
        let mut rows = sandbox.table(&format!("{threads}/runs.csv"));
        rows.iter_mut()
            .for_each(|row| row.retain(|column, _| column != "seconds"));
        (rows, sandbox.read(&format!("{threads}/transition.svg")))
    });
    assert_eq!(one, three);
    assert_eq!(one.0.len(), 2 * 4 * 10 * 2);
    assert!(
        ["sat", "unsat", "limit", "skipped"]
            .iter()
            .all(|&result| one.0.iter().any(|row| row["result"] == result))
    );
}

#[test]
fn a_row_has_all_it_takes_to_repeat_its_run() {
    let sandbox = Sandbox::new();
    sandbox.run(&[
        "compare",
        "--vars=30",
        "--ratios=4.4",
        "--samples=6",
        "--out=out",
    ]);
    for row in sandbox
        .table("out/runs.csv")
        .iter()
        .filter(|row| row["result"] != "skipped")
    {
        let [vars, clauses, seed, engine] =
            ["vars", "clauses", "seed", "engine"].map(|c| format!("--{c}={}", row[c]));
        let formula = sandbox.run(&["generate", &vars, &clauses, &seed]).stdout;
        let run = sandbox.pipe(
            formula,
            &[
                &seed,
                &engine,
                "--walk-rule=skc",
                "--threads=1",
                "--stats=stats.json",
            ],
        );
        assert_eq!(
            run.status().to_lowercase(),
            format!("{}isfiable", row["result"])
        );
        let stats: String = sandbox.read("stats.json").split_whitespace().collect();
        assert!(
            [',', '}']
                .iter()
                .any(|end| stats.contains(&format!("\"{}\":{}{end}", row["unit"], row["work"])))
        );
    }
}

#[test]
fn the_classic_experiment_finds_the_phase_transition() {
    let run = Sandbox::new().run(&["compare", "--ratios=3.6:5.2:0.2"]);
    let figure = |label: &str| {
        run.stdout
            .lines()
            .find_map(|line| line.strip_prefix(label)?.parse::<f64>().ok())
    };
    let crossover = figure("Crossover: half are satisfiable at ratio ").unwrap();
    assert!((4.25..4.45).contains(&crossover), "{run:?}");
    assert!(
        (figure("Hardest for dpll: ratio ").unwrap() - crossover).abs() < 0.5,
        "{run:?}"
    );
}

#[test]
fn earlier_results_are_kept() {
    let sandbox = Sandbox::new();
    let command = [&SMALL[..], &["--out=out"]].concat();
    assert_eq!(sandbox.run(&command).code, Some(0));
    let files = [
        "runs.csv",
        "summary.csv",
        "transition.svg",
        "cost-20.svg",
        "cost-30.svg",
        "scaling.svg",
    ];
    let contents = || files.map(|name| sandbox.read(&format!("out/{name}")));
    let before = contents();
    sandbox.run(&command).assert_error("already exists");
    assert_eq!(contents(), before);
}

#[test]
fn bad_requests_are_refused_before_any_work() {
    let sandbox = Sandbox::with(&[("file", "")]);
    for (option, cause) in [
        ("--ratios=6:3:1", "ends before it starts"),
        ("--engines=dpll,oracle", "oracle"),
        ("--vars=50,2", "at least 3 variables"),
        ("--samples=0", "--samples"),
        ("--samples=4000000000", "at most"),
        ("--limit=0", "more than 0"),
    ] {
        sandbox
            .run(&["compare", option, "--out=out"])
            .assert_error(cause);
    }
    assert!(!sandbox.path("out").exists());
    sandbox
        .run(&["compare", "--out=file/out"])
        .assert_error("cannot create the folder");
}

#[test]
fn local_search_alone_is_not_charged_for_unsatisfiable_formulas() {
    let sandbox = Sandbox::new();
    let words = "compare --engines=walksat --ratios=4.6 --samples=30 --limit=0.05 --out=out";
    let run = sandbox.run(&Vec::from_iter(words.split(' ')));
    let summary = &sandbox.table("out/summary.csv")[0];
    let figures = ["satisfiable", "undecided", "work_median"].map(|column| &summary[column]);
    assert_eq!(figures, ["3", "0", ""]);
    assert!(run.stdout.contains("needs 6 formulas") && !run.stdout.contains(">="));
    let rows = sandbox.table("out/runs.csv");
    assert_eq!(
        rows.iter().filter(|row| row["result"] == "skipped").count(),
        27
    );
}
