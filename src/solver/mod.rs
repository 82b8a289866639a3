//! The ways in, other than one race: incremental solving, listing models, and checking a certificate.

mod certificate;
mod consequences;
mod enumerate;
mod incremental;
mod models;
mod projection;
pub(crate) mod reduction;
mod repair;
#[cfg(feature = "rustsat")]
mod rustsat;

pub use certificate::{Check, check};
pub use incremental::Solver;
pub use models::Models;
pub(crate) use projection::Projection;
#[cfg(feature = "rustsat")]
pub use rustsat::RustSat;
