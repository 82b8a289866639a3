//! What the tests of the binary share: a scratch folder to run it in, and a strict reading of its answers.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use tempfile::TempDir;

/// A formula whose only model is [`ONLY_MODEL`].
pub const SATISFIABLE: &str = "p cnf 3 4\n-1 -2 0\n1 -2 0\n2 3 0\n-3 1 0\n";
pub const ONLY_MODEL: [i32; 3] = [1, -2, 3];
pub const UNSATISFIABLE: &str = "p cnf 2 4\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n";

/// A run that takes this long has hung.
const HANG: Duration = Duration::from_secs(120);

/// A scratch folder, which is the working directory of every run in it.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A sandbox that holds these files.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let sandbox = Self::new();
        files
            .iter()
            .for_each(|(name, content)| sandbox.write(name, content));
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The rows of a CSV file, by column name.
    pub fn table(&self, name: &str) -> Vec<BTreeMap<String, String>> {
        csv::Reader::from_path(self.path(name))
            .unwrap()
            .deserialize()
            .map(Result::unwrap)
            .collect()
    }

    /// The arguments that the report in `folder` gives to repeat its experiment.
    pub fn repeating_command(&self, folder: &str) -> String {
        let page = self.read(&format!("{folder}/report.html"));
        let (_, rest) = page.split_once("<pre>racesat ").unwrap();
        let (command, _) = rest.split_once("  # ").unwrap();
        command
            .replace("&lt;", "<")
            .replace("&gt;", ">")
            .replace("&amp;", "&")
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_racesat"));
        command.args(arguments).current_dir(self.0.path());
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        self.pipe("", arguments)
    }

    /// Runs a command line that is split as a shell would.
    pub fn shell(&self, line: &str) -> Run {
        let words = shlex::split(line).unwrap();
        self.run(&Vec::from_iter(words.iter().map(String::as_str)))
    }

    /// Runs with `input` on standard input.
    pub fn pipe(&self, input: impl AsRef<[u8]>, arguments: &[&str]) -> Run {
        let mut command = assert_cmd::Command::from_std(self.command(arguments));
        command
            .write_stdin(input.as_ref())
            .timeout(HANG)
            .output()
            .unwrap()
            .into()
    }

    /// Starts a run with all three streams piped.
    pub fn spawn(&self, arguments: &[&str]) -> Child {
        self.command(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    }

    /// Writes a formula that no engine can decide in the time of a test.
    pub fn write_hard_formula(&self, name: &str) {
        self.write(
            name,
            self.run(&["generate", "--vars=1500", "--ratio=4.6"]).stdout,
        );
    }
}

/// A finished run.
#[derive(Debug)]
pub struct Run {
    /// `None` if a signal killed it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Run {
    /// The word of the one status line, once the output's shape and the exit code have been checked against it.
    #[track_caller]
    pub fn status(&self) -> &str {
        let well_formed = |line: &str| match line.split_at_checked(2) {
            Some(("c ", text)) => !text.contains("SATISFIABLE") && !text.contains("UNKNOWN"),
            Some(("v ", _)) => line.len() <= 78,
            Some(("s " | "f ", _)) => true,
            _ => false,
        };
        assert!(
            self.stdout.is_ascii() && self.stdout.lines().all(well_formed),
            "{self:?}"
        );
        let statuses: Vec<&str> = self
            .stdout
            .lines()
            .filter_map(|line| line.strip_prefix("s "))
            .collect();
        match (&statuses[..], self.code) {
            (["SATISFIABLE"], Some(10))
            | (["UNSATISFIABLE"], Some(20))
            | (["UNKNOWN"], Some(0)) => statuses[0],
            _ => panic!("no status line that fits the exit code: {self:?}"),
        }
    }

    /// The numbers of all lines that start with `kind`, cut into lists at each `0`.
    #[track_caller]
    pub fn lists(&self, kind: char) -> Vec<Vec<i32>> {
        let lines = self
            .stdout
            .lines()
            .filter_map(|line| line.strip_prefix(kind)?.strip_prefix(' '));
        let numbers: Vec<i32> = lines
            .flat_map(|line| line.split(' '))
            .map(|word| word.parse().unwrap())
            .collect();
        assert!(numbers.last().is_none_or(|&last| last == 0), "{self:?}");
        numbers
            .split_inclusive(|&number| number == 0)
            .map(|list| list[..list.len() - 1].to_vec())
            .collect()
    }

    /// The one model of a satisfiable answer, which must list every variable in order.
    #[track_caller]
    pub fn model(&self) -> Vec<i32> {
        assert_eq!(self.status(), "SATISFIABLE");
        let [model] = <[_; 1]>::try_from(self.lists('v')).unwrap();
        assert!(
            model
                .iter()
                .zip(1..)
                .all(|(number, variable)| number.abs() == variable),
            "{self:?}"
        );
        model
    }

    /// Asserts that the run failed without a verdict, and that its message holds `cause`.
    #[track_caller]
    pub fn assert_error(&self, cause: &str) {
        let has_verdict = self.stdout.lines().any(|line| line.starts_with("s "));
        assert!(
            self.code == Some(1) && !has_verdict && self.stderr.contains(cause),
            "expected `{cause}`: {self:?}"
        );
    }
}

/// The clauses of a tidy DIMACS text, read without the code under test.
pub fn clauses(text: &str) -> Vec<Vec<i32>> {
    let numbers = |line: &str| {
        line.split_whitespace()
            .map(|word| word.parse().unwrap())
            .filter(|&n| n != 0)
            .collect()
    };
    text.lines()
        .filter(|line| !line.starts_with(['c', 'p']))
        .map(numbers)
        .collect()
}

pub fn satisfies(model: &[i32], clauses: &[Vec<i32>]) -> bool {
    clauses
        .iter()
        .all(|clause| clause.iter().any(|lit| model.contains(lit)))
}

/// The path of a file of the project.
pub fn project_file(name: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join(name)
        .to_str()
        .unwrap()
        .to_owned()
}
