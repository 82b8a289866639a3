//! Formulas in conjunctive normal form, and the vocabulary that every other folder shares.

mod constraints;
mod cycles;
mod equivalences;
mod formula;
mod line;
mod lit;
mod lit_set;
mod matrix;
mod model;
mod normalise;
mod occurrences;
mod propagator;
mod table;
mod units;
mod weighted;

pub(crate) use constraints::{Elimination, TooLarge, Totalizer};
pub(crate) use cycles::equivalent_pairs;
pub(crate) use equivalences::Equivalences;
pub(crate) use formula::Constraints;
pub use formula::Formula;
pub(crate) use line::{Line, Term};
pub(crate) use lit::variables_needed;
pub use lit::{Lit, Var};
pub(crate) use lit_set::LitSet;
pub(crate) use matrix::{Matrix, Row};
pub use model::Model;
pub(crate) use normalise::{Normalised, Numbering, is_tautology, repeats_a_variable, variables_of};
pub(crate) use occurrences::Occurrences;
pub(crate) use propagator::Propagator;
pub(crate) use table::{LitMap, VarMap};
pub(crate) use units::Units;
pub use weighted::WeightedFormula;
