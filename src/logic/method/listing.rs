//! Numbered steps in two columns: what is known, and why.

/// Statements longer than this do not push the other steps' reasons to the right.
const ALIGNED_LENGTH: usize = 48;

/// The heading, then a line for each statement and its reason, numbered from 1.
pub(super) fn numbered(heading: &str, steps: Vec<(String, String)>) -> String {
    let lengths = steps.iter().map(|(statement, _)| statement.chars().count());
    let width = lengths
        .filter(|&length| length <= ALIGNED_LENGTH)
        .max()
        .unwrap_or(0);
    let digits = 2 + steps.len().to_string().len();
    let mut text = format!("{heading}\n");
    for (index, (statement, reason)) in steps.iter().enumerate() {
        text += &format!("{:digits$}. {statement:width$}   {reason}\n", index + 1);
    }
    text
}

/// The numbers that [`numbered`] gives the steps with these indices.
pub(super) fn citations(indices: &[usize]) -> String {
    Vec::from_iter(indices.iter().map(|index| (index + 1).to_string())).join(", ")
}

/// A line of a tree. Beyond some depth the depth is written out, or a long chain would take quadratic space.
pub(super) fn indented(depth: usize, text: &str) -> String {
    const DEEPEST: usize = 24;
    let label = if depth > DEEPEST {
        format!("[{depth}] ")
    } else {
        String::new()
    };
    format!("{}{label}{text}\n", "  ".repeat(1 + depth.min(DEEPEST)))
}
