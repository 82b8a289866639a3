#!/bin/sh
# The SAT Competition's build step: makes target/release/racesat.
set -eu
cd "$(dirname "$0")/.."
# One unit makes slightly faster code, but is compiled on one core.
CARGO_PROFILE_RELEASE_CODEGEN_UNITS=1 cargo build --release --locked --target-dir target --bin racesat
