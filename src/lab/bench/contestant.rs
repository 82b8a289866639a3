//! A solver under test: a name, and a command that runs without a shell.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::str::FromStr;

use sha2::{Digest, Sha256};

use crate::io::{has_suffix, sha256_of_file};
use crate::lab::records::Text;

/// What stands in a command for the formula's path, the proof's path and the seed.
const FORMULA: &str = "{}";
const PROOF: &str = "{proof}";
const SEED: &str = "{seed}";

/// An argument that is an executable, or a file of one of these kinds, is part of the solver. Other files may be its outputs.
const SCRIPT_SUFFIXES: [&str; 5] = ["sh", "py", "pl", "js", "jar"];

/// How a command that runs racesat starts.
const START: &str = "racesat -q";
const START_ON_ONE_THREAD: &str = "racesat -q --threads=1";

/// A longer name would not fit along an axis.
const LONGEST_NAME: usize = 32;

/// `NAME=WORDS` from the command line, with the words split as a shell would, but nothing expanded.
#[derive(Clone)]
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
    pub(crate) name: Text,
    /// The command as the ledger records it.
    pub(super) description: Text,
    /// Changes when the program does, or one that it is told to run.
    pub(super) sha256: Text,
    program: PathBuf,
    arguments: Vec<String>,
}

impl Contestant {
    /// An outside solver, whose program must be there to run.
    pub(crate) fn outside(NamedCommand { name, words }: NamedCommand) -> Result<Self, String> {
        let program = words.first().cloned().unwrap_or_default();
        let path = which::which(&program).map_err(|_| {
            format!("the solver {name:?} needs the program {program:?}, which is missing or not executable")
        })?;
        Ok(Self::new(&name, path, words))
    }

    /// The racesat binary at `program`, with these options. Unless they say otherwise it has the seed of the run and,
    /// like most rivals, one thread.
    pub(crate) fn racesat(NamedCommand { name, words }: NamedCommand, program: PathBuf) -> Self {
        let sets_threads = words.iter().any(|word| word.starts_with("--threads"));
        let start = if sets_threads {
            START
        } else {
            START_ON_ONE_THREAD
        };
        let start = start.split(' ').map(str::to_owned);
        let mut contestant = Self::new(&name, program, start.chain(words).collect());
        contestant.arguments.insert(0, format!("--seed={SEED}"));
        contestant
    }

    fn new(name: &str, program: PathBuf, mut words: Vec<String>) -> Self {
        let scripts = words[1..].iter().filter_map(|word| {
            let is_script = has_suffix(word.as_ref(), &SCRIPT_SUFFIXES);
            which::which(word).ok().or(is_script.then(|| word.into()))
        });
        let programs = [program.clone()].into_iter().chain(scripts);
        let hashes = String::from_iter(programs.flat_map(|path| sha256_of_file(&path)));
        if !words[1..].iter().any(|word| word.contains(FORMULA)) {
            words.push(FORMULA.to_owned());
        }
        let quoted = words.iter().map(|word| {
            if word.is_empty() || word.contains(|c: char| c.is_whitespace() || c == '"') {
                format!("{word:?}")
            } else {
                word.clone()
            }
        });
        Self {
            name: Text::new(name),
            description: Text::new(Vec::from_iter(quoted).join(" ")),
            sha256: Text::new(format!("{:.16x}", Sha256::digest(hashes))),
            program,
            arguments: words.split_off(1),
        }
    }

    /// Whether `command` is a record of this contestant. Earlier releases ran racesat on all cores, and a benchmark
    /// that they began goes on that way, so that its times can be compared.
    pub(super) fn takes_after(&mut self, command: &Text) -> bool {
        if self.description != *command
            && self.description.replacen(START_ON_ONE_THREAD, START, 1) == **command
        {
            self.description = command.clone();
            self.arguments.retain(|word| word != "--threads=1");
        }
        self.description == *command
    }

    pub(super) fn writes_proof(&self) -> bool {
        self.description.contains(PROOF)
    }

    pub(super) fn command(&self, formula: &Path, proof: &Path, seed: usize) -> Command {
        let with_formula = |text: &str| {
            Vec::from_iter(text.split(FORMULA).map(OsString::from)).join(formula.as_os_str())
        };
        let filled = |word: &String| {
            let word = word.replace(SEED, &seed.to_string());
            Vec::from_iter(word.split(PROOF).map(with_formula)).join(proof.as_os_str())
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
            .command(Path::new("/a b.cnf"), Path::new("/{}"), 7)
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
        assert_eq!(
            arguments("x=sh -s{seed} -p{proof}"),
            ["-s7", "-p/{}", "/a b.cnf"]
        );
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
