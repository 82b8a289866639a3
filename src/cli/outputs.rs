//! Vetting the outputs of a command, before its work starts.

use std::path::Path;

use crate::io::{Content, Folder, OutputError, OutputFile, shown_path};

// Every command that writes takes this.
#[derive(clap::Args, Clone, Copy, Debug)]
pub(super) struct OutputOptions {
    /// Let an output replace any file but an input
    #[arg(long)]
    pub(super) overwrite: bool,
}

impl OutputOptions {
    /// Fails if a file of this name is in the way.
    pub(super) fn check_vacant(self, folder: &Folder, name: &str) -> Result<(), String> {
        match folder.check_vacant(name) {
            Err(occupied) if !self.overwrite => Err(format!("{occupied}, or give --overwrite")),
            _ => Ok(()),
        }
    }

    pub(super) fn beside<'a>(self, inputs: &'a [&Path]) -> Outputs<'a> {
        Outputs {
            overwrite: self.overwrite,
            inputs,
            files: Vec::new(),
        }
    }
}

/// The files that one command writes. Each can be written, and is neither an input nor another output.
pub(super) struct Outputs<'a> {
    pub(super) overwrite: bool,
    inputs: &'a [&'a Path],
    pub(super) files: Vec<OutputFile>,
}

impl Outputs<'_> {
    /// Adds a file, whatever it holds now.
    pub(super) fn claim(&mut self, path: &Path) -> Result<OutputFile, OutputError> {
        let file = OutputFile::new(path, self.inputs)?;
        if self.files.iter().any(|other| file.clashes_with(other)) {
            return Err(OutputError::NamedTwice(shown_path(path)));
        }
        self.files.push(file.clone());
        Ok(file)
    }

    /// Adds the file that an option names, if that replaces nothing that must be kept.
    pub(super) fn add(
        &mut self,
        path: Option<&Path>,
        content: Content,
    ) -> Result<Option<OutputFile>, OutputError> {
        let Some(path) = path else { return Ok(None) };
        let file = self.claim(path)?;
        if self.overwrite || file.is_stream() || content.may_replace(path) {
            Ok(Some(file))
        } else {
            Err(OutputError::Occupied(shown_path(path)))
        }
    }
}
