//! Paths as messages show them.

use std::path::Path;

use super::is_standard_stream;
use crate::io::printable;

/// A path as messages show it: with control characters escaped, so that it cannot forge a line.
pub(crate) fn shown_path(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// What messages call the input at `path`.
pub(crate) fn shown_input(path: &Path) -> String {
    if is_standard_stream(path) {
        "standard input".to_owned()
    } else {
        shown_path(path)
    }
}
