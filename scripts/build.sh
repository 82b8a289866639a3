#!/bin/sh
# The SAT Competition's build step: makes target/release/racesat.
set -eu
cd "$(dirname "$0")/.."
cargo build --release --locked --target-dir target --bin racesat
