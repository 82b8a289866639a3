//! Recovering gates from clauses, for elimination, congruence closure, the circuit engine and solving goal by goal.
//!
//! [`Definitions`] finds one definition of a variable, and [`Gates`] lists all that are plain to see. [`Peeling`] gives
//! each variable at most one, so that together they make a [`Circuit`]. [`Cones`] puts its gates in the order in which
//! the alternatives of its output need them.

mod circuit;
mod cones;
mod definition;
mod estimate;
mod goals;
mod list;
mod options;
mod peel;
mod table;
mod walk;
mod worklist;

pub(crate) use circuit::{Circuit, Encoding, Wiring};
pub(crate) use cones::{Cones, Goal};
pub(crate) use definition::Definitions;
pub(crate) use estimate::estimate_gate_shares;
pub(crate) use list::{Function, Gates, NARROW};
pub(crate) use options::Options;
pub(crate) use peel::Peeling;
pub(crate) use table::place_among;
pub(crate) use walk::{Visit, Walk};
pub(crate) use worklist::Worklist;
