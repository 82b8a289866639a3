//! A solver under test: a name, and a command that runs without a shell.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::str::FromStr;

use super::BenchError;

/// Stands for the formula's path.
const PLACEHOLDER: &str = "{}";

const ONE_THREAD: &str = "--threads=1";

/// A longer name would not fit along an axis.
const LONGEST_NAME: usize = 32;

/// `NAME=WORDS` from the command line, with the words split as a shell would, but nothing expanded.
#[derive(Clone, Debug)]
pub(crate) struct NamedCommand {
    pub(crate) name: String,
    pub(crate) words: Vec<String>,
}

impl FromStr for NamedCommand {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, command) = text
            .split_once('=')
            .ok_or("expected a name and an equals sign first")?;
        if !(1..=LONGEST_NAME).contains(&name.chars().count()) || name.contains(char::is_control) {
            return Err(format!(
                "the name must be 1 to {LONGEST_NAME} printable characters"
            ));
        }
        Ok(Self {
            name: name.to_owned(),
            words: shlex::split(command).ok_or("a quote is not closed")?,
        })
    }
}

pub(crate) struct Contestant {
    pub(crate) name: String,
    /// The command as the ledger records it.
    pub(crate) description: String,
    program: PathBuf,
    arguments: Vec<String>,
}

impl Contestant {
    /// An outside solver, whose program must be there to run.
    pub(crate) fn outside(NamedCommand { name, words }: NamedCommand) -> Result<Self, BenchError> {
        let program = words.first().cloned().unwrap_or_default();
        match which::which(&program) {
            Ok(path) => Ok(Self::new(name, path, words)),
            Err(_) => Err(BenchError::MissingProgram { name, program }),
        }
    }

    /// The racesat binary at `program`, with these options. Like most rivals it has one thread, unless they say otherwise.
    pub(crate) fn racesat(NamedCommand { name, words }: NamedCommand, program: PathBuf) -> Self {
        let sets_threads = words.iter().any(|word| word.starts_with("--threads"));
        let start = ["racesat", "-q", ONE_THREAD].map(str::to_owned);
        let start = &start[..start.len() - usize::from(sets_threads)];
        Self::new(name, program, [start, &words].concat())
    }

    /// Earlier releases ran racesat on all cores. If `command` is their record of this contestant, it goes on that
    /// way, so that its times can be compared.
    pub(super) fn keep_cores_of(&mut self, name: &str, command: &str) {
        let start = format!("racesat -q {ONE_THREAD}");
        let on_all_cores = self.description.replacen(&start, "racesat -q", 1);
        if self.name == name && self.description != command && on_all_cores == command {
            self.description = on_all_cores;
            self.arguments.retain(|word| word != ONE_THREAD);
        }
    }

    fn new(name: String, program: PathBuf, mut words: Vec<String>) -> Self {
        if !words[1..].iter().any(|word| word.contains(PLACEHOLDER)) {
            words.push(PLACEHOLDER.to_owned());
        }
        let is_plain = |word: &str| {
            !word.is_empty() && !word.contains(|c: char| c.is_whitespace() || c == '"')
        };
        let quoted = words.iter().map(|word| {
            if is_plain(word) {
                word.clone()
            } else {
                format!("{word:?}")
            }
        });
        Self {
            name,
            description: quoted.collect::<Vec<_>>().join(" "),
            program,
            arguments: words.split_off(1),
        }
    }

    pub(super) fn command(&self, formula: &Path) -> Command {
        let filled = |word: &String| {
            word.split(PLACEHOLDER)
                .map(OsString::from)
                .collect::<Vec<_>>()
                .join(formula.as_os_str())
        };
        let mut command = Command::new(&self.program);
        command
            .args(self.arguments.iter().map(filled))
            .stdin(Stdio::null());
        command
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[cfg(unix)]
    fn arguments(text: &str) -> Vec<OsString> {
        let contestant = Contestant::outside(text.parse().unwrap()).unwrap();
        contestant
            .command(Path::new("/a b.cnf"))
            .get_args()
            .map(OsString::from)
            .collect()
    }

    #[cfg(unix)]
    #[test]
    fn the_formula_takes_the_place_of_the_braces_or_comes_last() {
        assert_eq!(
            arguments("x=sh --in={} 'two words' $HOME"),
            ["--in=/a b.cnf", "two words", "$HOME"]
        );
        assert_eq!(arguments("x=sh -q"), ["-q", "/a b.cnf"]);
    }

    #[test]
    fn bad_commands_are_refused() {
        assert!(
            ["kissat", "=kissat", "x=kissat 'open"]
                .iter()
                .all(|text| text.parse::<NamedCommand>().is_err())
        );
        assert!(
            ["x=", "x=/", "x=no-such-solver"]
                .iter()
                .all(|text| Contestant::outside(text.parse().unwrap()).is_err())
        );
    }
}
