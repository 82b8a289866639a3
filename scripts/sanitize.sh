#!/bin/sh
# Runs a sample of the tests of the engines that hold unsafe code under AddressSanitizer.
# Debug assertions are off, so that nothing but the sanitizer stands between a fault and memory.
# usage: scripts/sanitize.sh [TEST FILTER...]
set -eu

# Cargo calls this script again in the place of rustc, for this crate alone, so the dependencies of `cargo test` serve as
# they are. Stable Rust ships the sanitizer, and RUSTC_BOOTSTRAP unlocks its flag.
if [ "${RUSTC_WORKSPACE_WRAPPER-}" = "$0" ]; then
    RUSTC_BOOTSTRAP=1 exec "$@" -Zsanitizer=address -Cdebug-assertions=off -Copt-level=0
fi
cd "$(dirname "$0")/.."
[ $# -gt 0 ] || set -- engine::cdcl::tests::agrees_with_brute_force engine::cdcl::tests::congruence engine::cdcl::store::lists \
    engine::walk::state engine::walk::bitwalk::tests::a_bitwalk engine::lookahead::tests::long_clauses engine::lookahead::tests::every
RUSTC_WORKSPACE_WRAPPER=$PWD/scripts/sanitize.sh exec cargo test --locked --lib --all-features -- "$@"
