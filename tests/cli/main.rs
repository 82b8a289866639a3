//! The binary, driven from outside as users and their programs drive it. One module for each topic.

#![cfg(feature = "cli")]
// The tests that need a Unix shell or signals leave their imports behind.
#![cfg_attr(not(unix), allow(unused_imports))]

mod simplify;
#[cfg(target_os = "linux")]
mod slurm;
mod stored;
mod streams;
mod support;
mod traces;

mod bench;
mod checkpoints;
mod clients;
mod cluster;
mod compare;
mod constraints;
mod cores;
mod files;
mod generate;
mod hints;
mod input;
mod instances;
mod library;
mod limits;
mod logic;
mod maxsat;
mod output;
mod proofs;
mod queries;
