//! The two engines for formulas that are circuits.
//!
//! The [`sweep`] merges equal nodes, which settles equivalence checks and simplifies unrolled designs. [`exhaustive`]
//! simulation tries every input of a circuit that has few. What either shows by simulation, it proves by [`cases`].

mod cases;
mod exhaustive;
mod options;
mod sweep;
#[cfg(test)]
mod tests;

pub(crate) use exhaustive::ExhaustiveTeam;
pub(crate) use options::Options;
pub(crate) use sweep::SweepTeam;

use crate::cnf::{Lit, Var};

/// In the sweep's graph and in a netlist, node 0 is the constant.
const FALSE: Lit = Var::new(0).positive();
const TRUE: Lit = Var::new(0).negative();
