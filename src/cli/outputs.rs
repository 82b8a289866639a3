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

    /// The output that an option names, if it can be written, is none of `inputs`, and replaces nothing that must be kept.
    pub(super) fn file(
        self,
        path: Option<&Path>,
        content: Content,
        inputs: &[&Path],
    ) -> Result<Option<OutputFile>, OutputError> {
        let Some(path) = path else { return Ok(None) };
        let file = OutputFile::new(path, inputs)?;
        if self.overwrite || file.is_stream() || content.may_replace(path) {
            Ok(Some(file))
        } else {
            Err(OutputError::Occupied(shown_path(path)))
        }
    }
}
