#!/bin/sh
# Unpacks an archive and uses it as a user without Rust would: a model, a proof, and a C program against each library.
# usage: scripts/release/test-archive.sh ARCHIVE [EMULATOR...]
set -eu
client=$(cd "$(dirname "$0")/../.." && pwd)/ipasir/tests/client.c
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
tar -xzf "${1:?give an archive}" -C "$scratch"
shift
cd "$scratch"/racesat-*

status=0
"$@" bin/racesat instances/random-250-sat.cnf > model || status=$?
[ "$status" -eq 10 ]
"$@" bin/racesat check instances/random-250-sat.cnf model | grep '^s VERIFIED'
"$@" bin/racesat --quiet instances/random-150-unsat.cnf proof.drat.xz || status=$?
[ "$status" -eq 20 ]
"$@" bin/racesat check instances/random-150-unsat.cnf proof.drat.xz | grep '^s VERIFIED'

# Windows has no pkg-config, and another compiler.
[ ! -e bin/racesat.exe ] || exit 0
export PKG_CONFIG_PATH="$PWD/lib/pkgconfig"
for kind in '' --static; do
    # With both libraries there, the linker takes the shared one.
    [ -z "$kind" ] || rm -f lib/*.so lib/*.dylib
    # shellcheck disable=SC2046 # pkg-config gives several words.
    "${CC:-cc}" "$client" -o client -Wl,-rpath,"$PWD/lib" $(pkg-config --cflags --libs $kind racesat)
    "$@" ./client
done
echo "the C program runs against both libraries"
