//! Vetting the outputs of a command, before its work starts.

use std::path::Path;

use crate::io::{Content, OutputFile, shown_path};

// Every command that writes takes this.
#[derive(clap::Args, Clone, Copy)]
pub(super) struct OutputOptions {
    /// Let an output replace any file but an input
    #[arg(long)]
    pub(super) overwrite: bool,
}

impl OutputOptions {
    /// Fails if anything is in the way, even a link that leads nowhere.
    pub(super) fn check_vacant(self, path: &Path) -> Result<(), String> {
        if self.overwrite || path.symlink_metadata().is_err() {
            return Ok(());
        }
        Err(format!(
            "{path:?} already exists; choose another folder, or remove the earlier results, or give --overwrite"
        ))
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
    pub(super) fn claim(&mut self, path: &Path) -> Result<OutputFile, String> {
        let file = OutputFile::new(path, self.inputs)?;
        if self.files.iter().any(|other| file.clashes_with(other)) {
            return Err(format!("{} is named for two outputs", shown_path(path)));
        }
        self.files.push(file.clone());
        Ok(file)
    }

    /// Adds the file that an option names, if that replaces nothing that must be kept.
    pub(super) fn add(
        &mut self,
        path: Option<&Path>,
        content: Content,
    ) -> Result<Option<OutputFile>, String> {
        let Some(path) = path else { return Ok(None) };
        let file = self.claim(path)?;
        if self.overwrite || file.is_stream() || content.may_replace(path) {
            Ok(Some(file))
        } else {
            Err(format!(
                "{} holds something else, or a formula, and will not be overwritten without --overwrite",
                shown_path(path)
            ))
        }
    }
}
