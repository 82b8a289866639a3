#!/bin/sh
# Tests the IPASIR libraries: from Rust, and from a C program linked against each of the two.
set -eu
cd "$(dirname "$0")/../.."
libraries=${CARGO_TARGET_DIR:-target}/debug
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cargo test --quiet --package racesat-ipasir
cargo build --quiet --package racesat-ipasir

compile() {
    "${CC:-cc}" -std=c99 -Wall -Wextra -Werror -Iipasir/include ipasir/tests/client.c -o "$scratch/client" "$@"
}
compile "$libraries/libipasirracesat.a" -lpthread -ldl -lm
"$scratch/client"
compile -L"$libraries" -lipasirracesat
LD_LIBRARY_PATH=$libraries DYLD_LIBRARY_PATH=$libraries "$scratch/client"
