//! Outputs that are streams or archives, inputs without end, and a standard output that is full.

use std::fs::{self, File};
use std::io::Write;
use std::process::Command;

use crate::support::{Run, SATISFIABLE, Sandbox, UNSATISFIABLE};

#[cfg(unix)]
fn in_shell(sandbox: &Sandbox, script: &str) -> Run {
    let mut shell = Command::new("sh");
    shell
        .args(["-c", script, env!("CARGO_BIN_EXE_racesat")])
        .current_dir(sandbox.path(""));
    shell.output().unwrap().into()
}

#[cfg(unix)]
#[test]
fn a_redirected_stream_keeps_what_it_holds() {
    let sandbox = Sandbox::with(&[("f", UNSATISFIABLE)]);
    for (words, added) in [
        ("--result=- >> log", "UNSAT\ns UNSATISFIABLE\n"),
        ("--result=/dev/stdout >> log", "UNSAT\ns UNSATISFIABLE\n"),
        ("--result=log >> log", "UNSAT\ns UNSATISFIABLE\n"),
        ("--result=/dev/stderr 2>> log", "UNSAT\n"),
        ("--result=/dev/fd/3 3>> log", "UNSAT\n"),
    ] {
        sandbox.write("log", "p cnf 0 0\n");
        assert_eq!(
            in_shell(&sandbox, &format!("\"$0\" -q f {words}")).code,
            Some(20)
        );
        assert_eq!(
            sandbox.read("log"),
            format!("p cnf 0 0\n{added}"),
            "{words}"
        );
    }
    in_shell(&sandbox, "\"$0\" -q f --result=/dev/stdout > log");
    assert_eq!(sandbox.read("log"), "UNSAT\ns UNSATISFIABLE\n");
}

#[cfg(unix)]
#[test]
fn a_proof_on_standard_output_can_be_piped_into_check() {
    let sandbox = Sandbox::with(&[("f", UNSATISFIABLE)]);
    let run = in_shell(&sandbox, "\"$0\" f - | \"$0\" check f - --core - --lrat -");
    assert!(
        run.code == Some(0)
            && run.stdout.starts_with("p cnf 2 4\n")
            && run.stdout.contains("0\ns VERIFIED\n"),
        "{run:?}"
    );
    assert!(
        sandbox
            .run(&["-q", "f", "-", "--binary"])
            .stdout
            .ends_with("a\0\ns UNSATISFIABLE\n")
    );
    sandbox
        .run(&["cube", "f", "-"])
        .assert_error("several files");
}

#[test]
fn an_output_is_compressed_as_named_and_replaced_by_the_next() {
    let sandbox = Sandbox::with(&[("f", UNSATISFIABLE)]);
    let formats: [(&str, &[u8]); 5] = [
        ("p.gz", b"\x1f\x8b"),
        ("p.BZ2", b"BZh"),
        ("p.xz", b"\xfd7zXZ"),
        ("p.lzma", b"\x5d\0\0"),
        ("p.zst", b"\x28\xb5\x2f\xfd"),
    ];
    for (name, signature) in formats {
        for form in ["--no-binary", "--lrat", "--binary"] {
            assert_eq!(sandbox.run(&["f", name, form]).status(), "UNSATISFIABLE");
            assert!(fs::read(sandbox.path(name)).unwrap().starts_with(signature));
            assert_eq!(
                sandbox.run(&["check", "f", name]).code,
                Some(0),
                "{name} {form}"
            );
        }
    }
}

#[test]
fn no_output_replaces_a_knowledge_base() {
    let bases = [("one.kb", "rain"), ("rules", "# weather\nrain -> wet\n")];
    let sandbox = Sandbox::with(&bases);
    for (name, content) in bases {
        sandbox
            .pipe(UNSATISFIABLE, &["-", name])
            .assert_error("--overwrite");
        sandbox
            .pipe(UNSATISFIABLE, &["--stats", name])
            .assert_error("--overwrite");
        assert_eq!(sandbox.read(name), content);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_standard_output_is_an_error_of_every_command() {
    let sandbox = Sandbox::with(&[
        ("f.cnf", SATISFIABLE),
        ("model", "s SATISFIABLE\nv 1 -2 3 0\n"),
    ]);
    for words in [
        "--help",
        "--version",
        "help check",
        "f.cnf",
        "-q f.cnf --stats=-",
        "bench f.cnf",
        "check f.cnf model",
        "completions bash",
        "generate --vars=9 --ratio=2",
        "compare --vars=9 --ratios=2 --samples=1",
        "logic sat a",
        "logic cnf a",
        "cube f.cnf job",
        "conquer job",
        "merge job",
    ] {
        let mut command = sandbox.command(&Vec::from_iter(words.split(' ')));
        let run = Run::from(
            command
                .stdout(File::create("/dev/full").unwrap())
                .output()
                .unwrap(),
        );
        assert!(
            run.code == Some(1) && run.stderr.contains("cannot write"),
            "{words}: {run:?}"
        );
    }
}

#[cfg(unix)]
#[test]
fn too_much_is_refused_with_its_limit() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&["logic", "entails", "/dev/zero", "a"])
        .assert_error("binary data");
    sandbox
        .run(&["compare", "--ratios=20000000"])
        .assert_error("limit of 100000000");
    sandbox
        .run(&["compare", "--vars=200000000"])
        .assert_error("limit of 100000000");
    sandbox
        .pipe(format!("p cnf 1 1\n{}", "0".repeat(999)), &[])
        .assert_error("limit of 63 bytes");

    let mut member = zstd::Encoder::new(Vec::new(), 1).unwrap();
    member.write_all(&vec![b'c'; 1 << 20]).unwrap();
    sandbox.write("bomb", member.finish().unwrap().repeat(300));
    sandbox.run(&["bomb"]).assert_error("500 times its size");
}

#[test]
fn a_symbol_that_the_knowledge_base_lacks_is_named_with_the_nearest() {
    let sandbox = Sandbox::with(&[("kb", "rain -> wet\nrain\n")]);
    let run = sandbox.run(&["logic", "entails", "kb", "rain & wett"]);
    assert!(run.stdout.starts_with("no\n"));
    assert_eq!(
        run.stderr,
        "racesat: warning: the knowledge base never mentions `wett`; its nearest symbol is `wet`\n"
    );
    assert_eq!(sandbox.run(&["logic", "entails", "kb", "wet"]).stderr, "");
}

#[test]
fn the_cnf_of_a_long_table_is_found_within_the_limit() {
    let is_true = |row: &u32| row.wrapping_mul(0x9e37_79b9).count_ones() & 1 == 0;
    let term = |row: u32| {
        let literal = |bit: u32| format!("{}b{bit}", if row >> bit & 1 == 1 { "" } else { "~" });
        Vec::from_iter((0..9).map(literal)).join(" & ")
    };
    let sandbox = Sandbox::with(&[(
        "kb",
        &Vec::from_iter((0..512).filter(is_true).map(term)).join(" | "),
    )]);
    let cnf = sandbox.run(&["logic", "cnf", "--file=kb"]).stdout;
    assert_eq!(
        sandbox
            .run(&["logic", "equiv", "--file=kb", "--method=table", &cnf])
            .stdout,
        "yes\n"
    );
}
