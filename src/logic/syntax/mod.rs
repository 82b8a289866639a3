//! Sentences as text: reading every spelling, and writing one that reads back as the same tree.

mod error;
mod lexer;
mod parser;
mod printer;

pub use error::ParseError;
pub(crate) use parser::Premise;

/// How deep brackets may nest, and how deep connectives may. It keeps recursion within a thread's default stack.
pub(super) const NESTING_LIMIT: usize = 1000;
