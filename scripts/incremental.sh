#!/bin/sh
# Times the workloads of benches/incremental.c with racesat and with CaDiCaL (Debian's libcadical-dev).
# usage: scripts/incremental.sh [CARGO_PROFILE]
set -eu
cd "$(dirname "$0")/.."
profile=${1:-release}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cargo build --quiet --profile "$profile" --package racesat-ipasir
link() {
    "${CC:-cc}" -std=c99 -O2 -Wall -Wextra -Iipasir/include benches/incremental.c "$@" -lpthread -ldl -lm
}
link -o "$scratch/racesat" "${CARGO_TARGET_DIR:-target}/$profile/libipasirracesat.a"
link -o "$scratch/cadical" -lcadical -lstdc++

# Runs a workload with each of the given numbers. A run prints its result, its calls and its seconds.
measure() {
    workload=$1
    shift
    for number in "$@"; do
        ours=$("$scratch/racesat" "$workload" "$number")
        theirs=$("$scratch/cadical" "$workload" "$number")
        echo "$workload $number $ours $theirs"
    done >"$scratch/runs"
    awk '
        $3 != $6 { print "the solvers disagree: " $0; wrong = 1 }
        { printf "%-8s %2d: racesat %5d calls %7.2f s, CaDiCaL %5d calls %7.2f s\n", $1, $2, $4, $5, $7, $8 }
        { ours += $5; theirs += $8; workload = $1 }
        END { printf "%s takes %.2f times as long with racesat\n", workload, ours / theirs; exit wrong }
    ' "$scratch/runs"
}
measure bmc 3 4 5
measure backbone 1 2 3
