//! Propositional logic with named symbols: sentences, and a knowledge base that answers questions about them.
//!
//! ```
//! use racesat::logic::{Answer, KnowledgeBase};
//!
//! let mut knowledge: KnowledgeBase = "rain -> wet \n wet & cold -> ice".parse()?;
//! knowledge.tell(&"rain".parse()?);
//! assert_eq!(knowledge.ask(&"cold -> ice".parse()?), Answer::Yes);
//!
//! match knowledge.ask(&"ice".parse()?) {
//!     Answer::No(counterexample) => assert_eq!(counterexample.value("cold"), Some(false)),
//!     other => panic!("it need not be cold, yet the answer is {other:?}"),
//! }
//! # Ok::<(), racesat::logic::ParseError>(())
//! ```
//!
//! [`Sentence`] gives the syntax.

// Inside, every question is one of entailment: see `question`. Each file of `method` decides it in its own way, on
// the sentences themselves or on the clauses that `normal` makes of them.

mod expr;
mod knowledge;
mod method;
mod normal;
mod question;
mod sentence;
mod symbols;
mod syntax;
mod table;
#[cfg(test)]
mod tests;
mod tseitin;

pub use knowledge::{Answer, Assignment, KnowledgeBase};
pub use sentence::Sentence;
pub use syntax::ParseError;

pub(crate) use expr::Expr;
pub(crate) use method::{Method, STOPPED, and_or_graph};
pub(crate) use normal::{NamedCnf, NormalForm};
pub(crate) use question::{Kind, Question};
pub(crate) use symbols::Symbols;
pub(crate) use syntax::Premise;
