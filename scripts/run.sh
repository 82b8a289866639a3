#!/bin/sh
# The SAT Competition's run step: solves CNF on one thread, and leaves the proof in DIR/proof.out.
set -eu
if [ "$#" -ne 2 ]; then
    echo "usage: $0 CNF DIR" >&2
    exit 1
fi
mkdir -p -- "$2"
# The competition allows 32 GB. Giving up a little earlier is better than being killed.
exec "$(dirname "$0")/../target/release/racesat" --threads=1 --memory=30000 -- "$1" "$2/proof.out"
