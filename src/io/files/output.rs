//! Files that a command writes. None may replace an input.
//!
//! A path is checked before the work starts, so that a mistake costs no time, and is not touched until there is
//! something to write, so that a failed run leaves an older file as it was. A stream, such as `-` or `/dev/stdout`, is
//! only ever added to, since its owner may have redirected it to a file.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::{Compression, cannot, folder_of, is_standard_stream, shown_path};
use crate::io::{Fill, WriteWith};
use crate::platform::os::{duplicate, is_same_file, leads_to};

pub(crate) fn cannot_overwrite(input: &Path) -> String {
    format!(
        "{} is an input, and will not be overwritten",
        shown_path(input)
    )
}

/// A path that is safe to write to.
#[derive(Clone)]
pub(crate) struct OutputFile {
    path: PathBuf,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// A regular file, whose content is replaced.
    File,
    StandardOutput,
    StandardError,
    /// A pipe, a device, or a descriptor that the caller has opened.
    Stream,
}

impl OutputFile {
    /// Checks that `path` can be written, and is none of `inputs` (`-` is standard input).
    pub(crate) fn new(path: &Path, inputs: &[&Path]) -> Result<Self, String> {
        let kind = match fs::metadata(path) {
            _ if is_standard_stream(path) => Ok(Kind::StandardOutput),
            Ok(found) if found.is_file() && inputs.iter().any(|input| is_input(input, path)) => {
                return Err(cannot_overwrite(path));
            }
            Ok(found) if found.is_dir() => Err(ErrorKind::IsADirectory.into()),
            Ok(_) if leads_to(io::stdout(), path) => Ok(Kind::StandardOutput),
            Ok(_) if leads_to(io::stderr(), path) => Ok(Kind::StandardError),
            // Opening a pipe or a device just to try it would disturb its other end.
            Ok(found) if !found.is_file() || names_descriptor(path) => Ok(Kind::Stream),
            Ok(_) => File::options().write(true).open(path).map(|_| Kind::File),
            Err(error) if error.kind() == ErrorKind::NotFound => {
                let folder = folder_of(path);
                fs::metadata(folder)
                    .and(tempfile::tempfile_in(folder))
                    .map(|_| Kind::File)
            }
            Err(error) => Err(error),
        };
        Ok(Self {
            path: path.to_owned(),
            kind: kind.map_err(cannot("write", path))?,
        })
    }

    /// Whether it was named `-`.
    pub(crate) fn is_dash(&self) -> bool {
        is_standard_stream(&self.path)
    }

    /// Whether writing adds to what is there, and replaces nothing.
    pub(crate) fn is_stream(&self) -> bool {
        self.kind != Kind::File
    }

    /// Whether the two would overwrite each other.
    pub(crate) fn clashes_with(&self, other: &Self) -> bool {
        !self.is_stream() && !other.is_stream() && self.place() == other.place()
    }

    /// The same for all ways to write the path, even if nothing is there yet.
    fn place(&self) -> Option<PathBuf> {
        let folder = folder_of(&self.path).canonicalize().ok()?;
        let in_folder = folder.join(self.path.file_name()?);
        Some(self.path.canonicalize().unwrap_or(in_folder))
    }

    /// A folder for scratch files as large as this one: its own if possible.
    pub(crate) fn scratch_folder(&self) -> PathBuf {
        let folder = folder_of(&self.path);
        if !self.is_stream() && tempfile::tempfile_in(folder).is_ok() {
            folder.to_owned()
        } else {
            std::env::temp_dir()
        }
    }

    /// Writes what `fill` writes, compressed if the name says so. A failure leaves a file empty, not half written.
    pub(crate) fn write(
        &self,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), String> {
        self.fill_with(Box::new(fill))
            .map_err(cannot("write", &self.path))
    }

    fn fill_with(&self, fill: Fill) -> io::Result<()> {
        let file = match self.kind {
            Kind::File => File::create(&self.path),
            Kind::StandardOutput => duplicate(io::stdout()),
            Kind::StandardError => duplicate(io::stderr()),
            Kind::Stream => File::options().append(true).open(&self.path),
        }?;
        let mut last_byte = b'\n';
        let mut out = BufWriter::new(WriteWith(|bytes: &[u8]| {
            let written = (&file).write(bytes)?;
            last_byte = *bytes[..written].last().unwrap_or(&last_byte);
            Ok(written)
        }));
        let suffix = self.path.extension().unwrap_or_default();
        let filled = match Compression::of_suffix(&suffix.to_string_lossy()) {
            Some(format) => format.pack(&mut out, fill),
            None => fill(&mut out),
        };
        let flushed = filled.and_then(|()| out.flush());
        // After a failure, what is left in the buffer stays unwritten.
        drop(out.into_parts());
        match (self.kind, flushed) {
            // The status line finds the pipe closed too, and ends the run quietly.
            (Kind::StandardOutput, Err(error)) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            // Even after a binary proof, the status must start its line.
            (Kind::StandardOutput, Ok(())) if last_byte != b'\n' => (&file).write_all(b"\n"),
            (Kind::File, Err(error)) => file.set_len(0).and(Err(error)),
            (_, flushed) => flushed,
        }
    }
}

fn is_input(input: &Path, output: &Path) -> bool {
    if is_standard_stream(input) {
        leads_to(io::stdin(), output)
    } else {
        is_same_file(input, output)
    }
}

/// Whether the path is one like `/dev/fd/3`, or a link to one. It must lead somewhere, so its links form no circle.
fn names_descriptor(path: &Path) -> bool {
    let folder = folder_of(path);
    is_same_file(Path::new("/dev/fd"), folder)
        || path
            .read_link()
            .is_ok_and(|target| names_descriptor(&folder.join(target)))
}
