//! A SAT solver in which several engines race over one flat clause arena.
//!
//! Build a [`Formula`] or read one from DIMACS, then run a [`Race`] on it:
//!
//! ```
//! use racesat::{Formula, Lit, Race, Verdict};
//!
//! let [p, q] = [1, 2].map(|number| Lit::from_dimacs(number).unwrap());
//! let mut formula = Formula::new();
//! formula.add_clause(&[p, q]);
//! formula.add_clause(&[!p]);
//!
//! match Race::new().run(&formula)?.verdict {
//!     Verdict::Satisfiable(model) => assert!(model.holds(q)),
//!     other => panic!("expected a model, not {other:?}"),
//! }
//! # Ok::<(), racesat::RaceError>(())
//! ```
//!
//! [`Race`] also gives proofs, progress, lists of [`Models`], their [`Count`], and the [`Optimum`] of weighted clauses.
//! [`Solver`] answers many questions about a formula that grows, and [`check`] verifies any solver's model or proof.
//!
//! The library never prints, exits, installs a signal handler or sets the allocator.

// Much of the crate serves only the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod bits;
mod platform;
mod sorting;
mod tuning;

mod cnf;

mod io;

pub mod dimacs;

mod gates;
mod proof;

mod engine;

mod race;

mod solver;

mod maxsat;

pub mod logic;

#[cfg(any(feature = "cli", feature = "web"))]
mod lab;

#[cfg(feature = "cli")]
mod cluster;

// Public only so that the binary can call it, and no part of the API.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

#[cfg(feature = "web")]
mod web;
// The page shows the agent of examples/wumpus, which knows the crate by its name.
#[cfg(feature = "web")]
extern crate self as racesat;

#[cfg(test)]
mod differential;
#[cfg(test)]
mod testing;

pub use cnf::{Formula, Lit, Model, Var, WeightedFormula};
pub use engine::Interrupt;
pub use engine::cdcl::{Inference, Propagator};
pub use maxsat::{Optimum, Solution};
pub use proof::{Encoding, Proof};
pub use race::{EngineKind, EngineReport, Outcome, Race, RaceError, Verdict};
#[cfg(feature = "rustsat")]
pub use solver::RustSat;
pub use solver::{Check, Core, Count, Models, Solver, check};
