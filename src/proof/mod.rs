//! Proofs of unsatisfiability. Engines log binary DRAT; every other form is made from that.

mod log;

pub(crate) use log::{Proof, ProofLog, ProofWriter};
