//! `racesat logic`: operands, output, errors and limits. The methods have their tests in the library.

use std::io::Write;

#[cfg(unix)]
use crate::limits::{finish, send};
use crate::support::{Sandbox, project_file};

const RULES: &str = "# the weather\nrain -> wet\nwet & cold -> ice\nrain\n";

/// The standard output of a run that must succeed without a warning.
#[track_caller]
fn logic(sandbox: &Sandbox, arguments: &[&str]) -> String {
    let run = sandbox.run(&[&["logic"], arguments].concat());
    assert!(run.code == Some(0) && run.stderr.is_empty(), "{run:?}");
    run.stdout
}

#[test]
fn the_manual_shows_what_the_commands_print() {
    let manual = std::fs::read_to_string(project_file("docs/logic.md")).unwrap();
    let block = |opening| {
        manual
            .split_once(opening)
            .unwrap()
            .1
            .split_once("```")
            .unwrap()
            .0
    };
    let sandbox = Sandbox::with(&[("roads.kb", block("```text\n"))]);
    let sessions: Vec<&str> = block("```console\n")
        .split("$ racesat logic ")
        .skip(1)
        .collect();
    assert!(sessions.len() >= 4);
    for (command, output) in sessions
        .iter()
        .map(|session| session.split_once('\n').unwrap())
    {
        let arguments = shlex::split(command).unwrap();
        assert_eq!(
            logic(
                &sandbox,
                &arguments.iter().map(String::as_str).collect::<Vec<_>>()
            ),
            output
        );
    }
}

#[test]
fn every_method_answers_on_the_first_line() {
    let sandbox = Sandbox::with(&[("kb", RULES)]);
    for method in [
        "sat",
        "table",
        "dpll",
        "walksat",
        "resolution",
        "forward",
        "backward",
        "deduction",
    ] {
        let ask = |query| logic(&sandbox, &["entails", "kb", query, "--method", method]);
        assert_eq!(
            ask("wet").lines().next(),
            Some(if method == "walksat" {
                "unknown"
            } else {
                "yes"
            })
        );
        assert_eq!(
            ask("ice"),
            "no\nCounterexample:\n  cold = false\n  ice = false\n  rain = true\n  wet = true\n"
        );
    }
}

#[test]
fn an_inconsistent_knowledge_base_is_named_as_the_reason() {
    let run = Sandbox::new().pipe(
        "A\nB\n~A",
        &["logic", "entails", "-", "pigs_fly", "--explain"],
    );
    let reason = "The knowledge base is inconsistent, so it entails everything.";
    assert_eq!(
        run.stdout,
        format!("yes\n{reason}\nPremises needed:\n  line 1: A\n  line 3: ~A\n")
    );
}

#[test]
fn a_file_stands_for_any_formula() {
    let sandbox = Sandbox::with(&[("kb", RULES), ("facts", "rain\nwet")]);
    assert_eq!(
        logic(&sandbox, &["entails", "kb", "--file", "facts"]),
        "yes\n"
    );
    assert_eq!(
        logic(&sandbox, &["equiv", "--file", "facts", "wet & rain"]),
        "yes\n"
    );
    assert!(logic(&sandbox, &["equiv", "--file", "facts", "--file", "kb"]).starts_with("no\n"));
    assert!(logic(&sandbox, &["valid", "--file", "facts"]).starts_with("no\n"));
    assert_eq!(
        logic(&sandbox, &["sat", "--file=facts", "--order=wet"]),
        "yes\nModel:\n  wet = true\n  rain = true\n"
    );
    assert_eq!(logic(&sandbox, &["dnf", "--file", "facts"]), "rain & wet\n");
    assert!(
        sandbox
            .pipe("# nothing", &["logic", "entails", "-", "a"])
            .stderr
            .contains("holds no formula")
    );
}

#[test]
fn files_read_alike_however_they_were_saved() {
    let sandbox = Sandbox::new();
    let text = "# règles\n𝑝 ⇒ été\n𝑝\n";
    let marked = format!(
        "\u{feff}{}",
        text.replace('\n', "\r\n").replace(' ', "\u{a0}")
    );
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let latin_comment = [b"# r\xe8gles\n", text.as_bytes()].concat();
    for bytes in [
        text.into(),
        marked.clone().into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        latin_comment,
    ] {
        sandbox.write("kb", bytes);
        assert_eq!(logic(&sandbox, &["cnf", "--file", "kb"]), "été & 𝑝\n");
    }
}

#[test]
fn the_solver_reads_the_dimacs_output() {
    let sandbox = Sandbox::new();
    for options in [&["--dimacs"][..], &["--dimacs", "--tseitin"]] {
        let cnf = logic(
            &sandbox,
            &[&["cnf", "(c & ~b | b & ~b) & (a <-> ~c)"], options].concat(),
        );
        assert!(cnf.starts_with("c 1 a\nc 2 b\nc 3 c\np cnf "), "{cnf}");
        assert_eq!(sandbox.pipe(cnf, &["--strict"]).model()[..3], [-1, -2, 3]);
    }
}

#[test]
fn tables_and_graphs_are_printed() {
    let sandbox = Sandbox::with(&[("kb", RULES)]);
    assert_eq!(
        logic(&sandbox, &["table", "q → p"]),
        "p q : q -> p\nF F : T\nF T : F\nT F : T\nT T : T\n"
    );
    let graph = logic(
        &sandbox,
        &["entails", "kb", "wet", "--method=forward", "--dot"],
    );
    assert!(
        graph.starts_with("digraph")
            && graph.contains("answer: yes")
            && graph.contains("\"rain\" -> \"wet\";")
    );
}

#[test]
fn mistakes_are_errors_that_name_the_cause() {
    let sandbox = Sandbox::with(&[("kb", RULES), ("bad", "a\nb & & c\n"), ("choice", "a | b")]);
    let wide = (0..17)
        .map(|index| format!("x{index}"))
        .collect::<Vec<_>>()
        .join("|");
    for (arguments, cause) in [
        (
            &["entails", "bad", "a"][..],
            "bad, line 2, column 5: expected a symbol",
        ),
        (
            &["entails", "missing", "a"],
            "cannot read the knowledge base missing",
        ),
        (&["entails", "kb"], "expected one formula"),
        (&["entails", "choice", "a", "--dot"], "needs Horn clauses"),
        (&["entails", "-", "--file", "-"], "only once"),
        (&["equiv", "a"], "expected two formulas"),
        (&["sat", "a", "|", "b"], "in quotes or by --file, but got 3"),
        (&["equiv", "a", "b", "--dot"], "`entails` or `sat`"),
        (&["valid", "P -> Q -> R"], "needs brackets"),
        (&["sat", "a", "--order", "b"], "not one of the symbols"),
        (&["sat", "a", "--order", "a,a"], "twice"),
        (&["cnf", "a", "--tseitin"], "--dimacs"),
        (
            &["table", &wide],
            "at most 16 symbols, and there are 17; use sat",
        ),
    ] {
        sandbox
            .run(&[&["logic"], arguments].concat())
            .assert_error(cause);
    }
}

#[cfg(unix)]
#[test]
fn the_time_limit_and_a_signal_end_a_command() {
    let sandbox = Sandbox::new();
    let mut interrupted = sandbox.spawn(&["logic", "entails", "-", "a"]);
    // More than a pipe holds, so the write returns only once the child is reading.
    interrupted
        .stdin
        .as_mut()
        .unwrap()
        .write_all("#\n".repeat(1 << 20).as_bytes())
        .unwrap();
    send(&interrupted, libc::SIGINT);
    for run in [
        interrupted,
        sandbox.spawn(&["logic", "sat", "--file=-", "--time=0.05"]),
    ]
    .map(finish)
    {
        assert!(
            run.code == Some(0) && run.stdout.starts_with("unknown\n"),
            "{run:?}"
        );
    }
    finish(sandbox.spawn(&["logic", "cnf", "--file=-", "--time=0.05"]))
        .assert_error("a limit or a signal");
}

#[test]
fn an_operand_that_names_a_file_is_refused() {
    let sandbox = Sandbox::with(&[("rules", "a\n~a\n")]);
    sandbox
        .run(&["logic", "sat", "rules"])
        .assert_error("`--file rules`");
    assert_eq!(
        sandbox.run(&["logic", "sat", "--file", "rules"]).stdout,
        "no\n"
    );
    assert!(
        sandbox
            .run(&["logic", "sat", "(rules)"])
            .stdout
            .starts_with("yes")
    );
}

#[test]
fn an_order_may_list_symbols_with_commas() {
    let run = Sandbox::new().run(&[
        "logic",
        "sat",
        "P1,2 & P2,1 & On(a, b)",
        "--order=P2,1,On(a,b)",
    ]);
    assert_eq!(
        run.stdout,
        "yes\nModel:\n  P2,1 = true\n  On(a,b) = true\n  P1,2 = true\n"
    );
}
