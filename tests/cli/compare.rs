//! `racesat compare`.

use std::collections::BTreeMap;

use crate::support::{SATISFIABLE, Sandbox, UNSATISFIABLE, project_file};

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
            .for_each(|row| row.retain(|column, _| column != "seconds" && column != "invocation"));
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
    let config = "'--config=mine=--engine dpll --branch first' --engines=walksat --max-flips=5000";
    sandbox.shell(&format!("compare --vars=30 --ratios=4.4 --samples=4 --runs=2 {config} --vary=noise=0.3,0.6 --out=out"));
    let rows = sandbox.table("out/runs.csv");
    assert_eq!(rows.len(), 4 * 2 * 3);
    for row in rows.iter().filter(|row| row["result"] != "skipped") {
        let [vars, clauses, seed] =
            ["vars", "clauses", "seed"].map(|c| format!("--{c}={}", row[c]));
        sandbox.write(
            "a.cnf",
            sandbox.run(&["generate", &vars, &clauses, &seed]).stdout,
        );
        let seed: u64 = ["seed", "run"]
            .iter()
            .map(|c| row[*c].parse::<u64>().unwrap())
            .sum();
        let (engine, options) = (&row["method"], row["options"].trim_start_matches('\''));
        let run = sandbox.shell(&format!(
            "a.cnf --engine={engine} --seed={seed} --threads=1 {options} --stats=stats.json"
        ));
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
    assert_eq!(
        sandbox.run(&[&command[..], &["--overwrite"]].concat()).code,
        Some(0)
    );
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
        ("--vars=20:30:2.5", "22.5 is not a whole number"),
        ("--runs=1000000", "at most"),
        ("--vary=noise=0.5:1.5:0.5", "from 0 to 1"),
        ("--vary=nose=1,2", "--nose"),
        ("--vary=noise", "equals sign"),
        (
            "--vary=cdcl.reduce_interval=10,20",
            "cdcl engine, which is not among",
        ),
        ("--config=x=", "need an --engine"),
        ("--config=x=--threads 2", "--threads"),
        ("missing.cnf", "missing.cnf"),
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
    assert!(run.stdout.contains("fewer than six") && !run.stdout.contains(">="));
    let rows = sandbox.table("out/runs.csv");
    assert_eq!(
        rows.iter().filter(|row| row["result"] == "skipped").count(),
        27
    );
}

/// The rows of a folder's `runs.csv`, without what depends on the machine.
fn counted_runs(sandbox: &Sandbox, folder: &str) -> Vec<BTreeMap<String, String>> {
    let mut rows = sandbox.table(&format!("{folder}/runs.csv"));
    for row in &mut rows {
        row.remove("seconds");
    }
    rows
}

#[test]
fn a_report_is_drawn_again_from_its_runs_and_says_how_to_repeat_them() {
    let sandbox = Sandbox::new();
    let contestants =
        "'--config=+<a> b=--walk-rule textbook' --config=dpll= --vary=restart-after=10,1000";
    sandbox.shell(&format!("compare --vars=10:20:10 --ratios=3,4 --samples=6 --planted --runs=2 {contestants} --out=out"));
    let runs = counted_runs(&sandbox, "out");
    assert!(runs.len() == 4 * 6 * 2 * 3 && runs.iter().all(|row| row["planted"] == "true"));
    let names = Vec::from_iter(
        sandbox
            .table("out/summary.csv")
            .into_iter()
            .take(4)
            .map(|row| row["engine"].clone()),
    );
    assert_eq!(
        names,
        [
            "dpll",
            "'+<a> b restart-after=10",
            "'+<a> b restart-after=1000",
            "dpll"
        ]
    );

    sandbox.write("alone/runs.csv", sandbox.read("out/runs.csv"));
    assert_eq!(sandbox.shell("compare --redraw --out=alone").code, Some(0));
    for name in [
        "report.html",
        "summary.csv",
        "vary.svg",
        "scaling.svg",
        "cost-20.svg",
        "distribution.svg",
    ] {
        let text = sandbox.read(&format!("out/{name}"));
        assert_eq!(sandbox.read(&format!("alone/{name}")), text);
        assert!(name == "summary.csv" || text.contains("+&lt;a&gt; b") && !text.contains("<a>"));
    }
    let page = sandbox.read("out/report.html");
    assert!(
        !["src=", "href=", "url(", "<script"]
            .iter()
            .any(|link| page.contains(link))
    );

    sandbox.shell(&format!("{} --out=again", sandbox.repeating_command("out")));
    assert_eq!(counted_runs(&sandbox, "again"), runs);
}

#[test]
fn a_tuning_value_is_varied_for_its_engine_alone() {
    let sandbox = Sandbox::new();
    sandbox.shell("compare --engines=dpll,cdcl --vars=60 --ratios=5 --samples=1 --vary=cdcl.decay=100,950 --out=out");
    let rows = sandbox.table("out/runs.csv");
    let names = Vec::from_iter(rows.iter().map(|row| &row["engine"]));
    assert_eq!(
        names,
        ["dpll", "cdcl cdcl.decay=100", "cdcl cdcl.decay=950"]
    );
    assert!(rows[2]["options"].ends_with("--set=cdcl.decay=950"));
}

#[test]
fn given_formulas_are_reported_by_family() {
    let cut_off = "p cnf 2 2\n1 2 0\n";
    let sandbox = Sandbox::with(&[
        ("yes/a.cnf", SATISFIABLE),
        ("no/b.cnf", UNSATISFIABLE),
        ("no/c.cnf", cut_off),
    ]);
    let run = sandbox.shell("compare yes no --runs=3 --out=out");
    run.assert_error("1 file could not be read");
    assert!(run.stderr.contains("c.cnf") && run.stderr.contains("--relaxed"));
    let summary = sandbox.table("out/summary.csv");
    let walks = summary.iter().filter(|row| row["engine"] == "walksat");
    let figures = walks.map(|row| ["family", "samples", "runs"].map(|title| &*row[title]));
    assert_eq!(
        Vec::from_iter(figures),
        [["no", "1", "0"], ["yes", "1", "3"], ["(all)", "2", "3"]]
    );
    let again = format!("{} --relaxed --out=again", sandbox.repeating_command("out"));
    assert_eq!(sandbox.shell(&again).code, Some(0));
    assert_eq!(sandbox.table("again/runs.csv").len(), 3 * 2 * 3);
    sandbox
        .shell("compare yes --vars=10")
        .assert_error("cannot be used with");
}

#[test]
fn a_table_of_the_first_release_is_drawn_with_its_figures() {
    let stored = |name| {
        std::fs::read_to_string(project_file(&format!("tests/stored/compare-{name}-1.csv")))
            .unwrap()
    };
    let sandbox = Sandbox::with(&[
        ("out/runs.csv", &stored("runs")),
        ("out/summary.csv", &stored("summary")),
    ]);
    let earlier = sandbox.table("out/summary.csv");
    assert_eq!(sandbox.shell("compare --redraw --out=out").code, Some(0));
    assert_eq!(sandbox.read("out/runs.csv"), stored("runs"));
    assert!(
        sandbox
            .read("out/report.html")
            .contains("Cost against variables")
    );
    let header = stored("summary").split("format").next().unwrap().to_owned();
    assert!(sandbox.read("out/summary.csv").starts_with(&header));
    let summary = sandbox.table("out/summary.csv");
    assert_eq!(summary.len(), earlier.len());
    for (old, new) in earlier.iter().zip(&summary) {
        for (title, cell) in old.iter().filter(|(title, _)| *title != "format") {
            let is_unsupported =
                old["runs"] == "3" && (title.starts_with("work_") || title.starts_with("seconds_"));
            assert_eq!(new[title], if is_unsupported { "" } else { cell });
        }
    }
}
