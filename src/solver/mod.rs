//! The ways in, other than one race: incremental solving, listing and counting models, minimal cores, and checking a certificate.

mod certificate;
mod count;
mod enumerate;
mod history;
mod incremental;
mod minimal;
mod models;
mod projection;
pub(crate) mod reduction;
mod repair;
#[cfg(feature = "rustsat")]
mod rustsat;
mod theories;
mod variables;

pub use certificate::{Check, check};
pub use count::Count;
pub use incremental::Solver;
pub use minimal::Core;
pub use models::Models;
pub(crate) use projection::Projection;
#[cfg(feature = "rustsat")]
pub use rustsat::RustSat;
