//! Words and names as messages, tables and charts show them.

use std::path::Path;

use super::is_standard_stream;

/// "1 formula", "2 formulas".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `text` with its control characters escaped, so that it stays on one line.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::new();
    for c in text.chars() {
        if c.is_control() {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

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
