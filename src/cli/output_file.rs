//! Files that a command writes. None may replace an input or any other formula.
//!
//! A path is checked before the work starts, so that a mistake costs no time, and is not touched until there is
//! something to write, so that a failed run leaves an older file as it was.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Read, Seek, SeekFrom, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::console::shown_path;
use super::input::is_standard_stream;
use crate::dimacs::{self, Warning};

/// How much of each end of a file is looked at to tell whether it is a formula.
const SAMPLE_BYTES: u64 = 1 << 20;

#[derive(Debug, thiserror::Error)]
pub(super) enum OutputError {
    #[error("{0} is an input, and will not be overwritten")]
    IsInput(String),
    #[error("{0} holds a formula, and will not be overwritten")]
    IsFormula(String),
    #[error("{0} is named for two outputs")]
    NamedTwice(String),
    #[error("`-` cannot name an output file")]
    Dash,
    #[error("cannot write {0}: {1}")]
    Io(String, io::Error),
}

/// A path that is safe to write to.
#[derive(Clone, Debug)]
pub(super) struct OutputFile {
    path: PathBuf,
}

impl OutputFile {
    /// Checks that `path` can be written, and is neither one of `inputs` (`-` is standard input) nor a formula.
    pub(super) fn new(path: &Path, inputs: &[&Path]) -> Result<Self, OutputError> {
        let file = Self { path: path.to_owned() };
        if is_standard_stream(path) {
            return Err(OutputError::Dash);
        }
        let probe = match fs::metadata(path) {
            Ok(found) if found.is_dir() => Err(ErrorKind::IsADirectory.into()),
            // Opening a pipe or a device just to try it would disturb its other end.
            Ok(found) if !found.is_file() => Ok(()),
            Ok(found) if inputs.iter().any(|input| is_same_file(input, &found)) => {
                return Err(OutputError::IsInput(shown_path(path)));
            }
            Ok(found) if found.len() > 0 && holds_formula(path) => {
                return Err(OutputError::IsFormula(shown_path(path)));
            }
            Ok(_) => File::options().write(true).open(path).map(drop),
            Err(error) if error.kind() == ErrorKind::NotFound => {
                fs::metadata(file.folder()).and_then(|_| tempfile::tempfile_in(file.folder()).map(drop))
            }
            Err(error) => Err(error),
        };
        probe.map_err(|error| file.failure(error))?;
        Ok(file)
    }

    /// As [`OutputFile::new`], for an option that may be absent.
    pub(super) fn optional(path: Option<&Path>, inputs: &[&Path]) -> Result<Option<Self>, OutputError> {
        path.map(|path| Self::new(path, inputs)).transpose()
    }

    /// Checks that no two of `files` would overwrite each other.
    pub(super) fn all_differ<'a>(files: impl IntoIterator<Item = &'a Self>) -> Result<(), OutputError> {
        let mut places = Vec::new();
        for file in files.into_iter().filter(|file| !file.is_special()) {
            let in_folder = || Some(file.folder().canonicalize().ok()?.join(file.path.file_name()?));
            let place = file.path.canonicalize().ok().or_else(in_folder);
            if places.contains(&place) {
                return Err(OutputError::NamedTwice(shown_path(&file.path)));
            }
            places.push(place);
        }
        Ok(())
    }

    /// A folder for scratch files as large as this one: its own if possible.
    pub(super) fn scratch_folder(&self) -> PathBuf {
        let usable = !self.is_special() && tempfile::tempfile_in(self.folder()).is_ok();
        if usable { self.folder().to_owned() } else { std::env::temp_dir() }
    }

    /// Replaces the file's content with what `fill` writes. A failure leaves the file empty, not half written.
    pub(super) fn write(&self, fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) -> Result<(), OutputError> {
        let mut out = BufWriter::new(File::create(&self.path).map_err(|error| self.failure(error))?);
        fill(&mut out).and_then(|()| out.flush()).map_err(|error| {
            // This fails for a pipe or a device, where nothing stays behind anyway.
            let _ = out.into_parts().0.set_len(0);
            self.failure(error)
        })
    }

    fn folder(&self) -> &Path {
        self.path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }

    fn is_special(&self) -> bool {
        fs::metadata(&self.path).is_ok_and(|found| !found.is_file())
    }

    fn failure(&self, error: io::Error) -> OutputError {
        OutputError::Io(shown_path(&self.path), error)
    }
}

fn is_same_file(input: &Path, output: &Metadata) -> bool {
    let standard_input = || File::from(io::stdin().as_fd().try_clone_to_owned()?).metadata();
    let input = if is_standard_stream(input) { standard_input() } else { fs::metadata(input) };
    input.is_ok_and(|input| (input.dev(), input.ino()) == (output.dev(), output.ino()))
}

fn holds_formula(path: &Path) -> bool {
    has_formula_name(path) || has_formula_text(path).unwrap_or(false)
}

/// Whether the name ends in the suffix of a formula, before any suffix of an archive.
fn has_formula_name(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let mut suffixes = name.split('.').skip(1).filter(|suffix| !["gz", "bz2", "xz", "lzma", "zst"].contains(suffix));
    suffixes.by_ref().last().is_some_and(|suffix| ["cnf", "dimacs", "icnf", "wcnf", "qdimacs"].contains(&suffix))
}

fn has_formula_text(path: &Path) -> io::Result<bool> {
    let mut head = Vec::new();
    // What a damaged archive gives before it fails is evidence enough.
    let _ = dimacs::open(path)?.take(SAMPLE_BYTES).read_to_end(&mut head);
    let is_header = |line: &[u8]| matches!(line.trim_ascii_start(), [b'p' | b'P', b' ' | b'\t', ..]);
    let is_text = !head.contains(&0);
    if is_text && head.split(|&byte| byte == b'\n' || byte == b'\r').any(is_header) {
        return Ok(true);
    }
    // The sample may end in half a literal.
    head.pop_if(|byte| *byte == b'-');
    let input = match dimacs::read(&head[..]) {
        Ok(input) => input,
        Err(error) => return Ok(error.is_cut_off()),
    };
    // Without a header, only the ending tells a formula from an earlier proof in text.
    let has_header = !input.warnings.iter().any(|warning| matches!(warning, Warning::NoHeader { .. }));
    Ok(has_header || !ends_with_empty_clause(path)?)
}

/// Whether the last line is `0`, as in DRAT, or `NUMBER 0 ... 0`, as in LRAT.
fn ends_with_empty_clause(path: &Path) -> io::Result<bool> {
    let mut file = File::open(path)?;
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(SAMPLE_BYTES)))?;
    let mut tail = Vec::new();
    file.read_to_end(&mut tail)?;
    let tail = String::from_utf8_lossy(&tail);
    let words: Vec<&str> = tail.trim_end().lines().next_back().unwrap_or_default().split_whitespace().collect();
    Ok(matches!(words[..], ["0"] | [_, "0", .., "0"]))
}
