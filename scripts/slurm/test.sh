#!/bin/sh
# Tests the Slurm recipe with arrays of eight tasks, on a satisfiable and an unsatisfiable formula: undisturbed, and
# with one task killed and submitted again. Then a throttled job with proofs, more shards than an array may have, and
# waiting for a job with a task that fails. `tests/cli/slurm.rs` has the cases that need other clusters.
# Usage: test-cluster.sh test.sh BINARY
set -eu

here=$(dirname -- "$(realpath -- "$0")")
BINARY=$(realpath -- "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Stands in for racesat, and freezes the shard named in the job's file `victim`, so that the kill cannot come too late.
# The shard first refutes a cube, unless it might find the model instead.
cat >racesat <<'WRAPPER'
#!/bin/sh
[ -f victim ] && read -r shard moment <victim && [ "${4-}" = "$shard/8" ] || exec "$BINARY" "$@"
[ "$moment" != failure ] || exit 1
if [ "$moment" = midway ]; then
    "$BINARY" "$@" &
    until grep -qs refuted results/shard-"$shard"-of-8-*; do sleep 0.01; done
    kill -STOP $!
fi
touch frozen
sleep 600
WRAPPER
chmod +x racesat
export BINARY RACESAT="$work/racesat"

fail() {
    echo "FAILED: $1" >&2
    tail -n 5 "$job"/logs/* "$job/answer.txt" >&2
    exit 1
}

await_file() {
    for _ in $(seq 3000); do
        [ -e "$job/$1" ] && return
        sleep 0.2
    done
    fail "no $1 after ten minutes"
}

# Waits for the merge, whose answer must have all these lines.
expect() {
    await_file answer.txt
    for line; do
        grep -qx "$line" "$job/answer.txt" || fail "the answer lacks '$line'"
    done
    if [ "$1" = "s SATISFIABLE" ]; then
        "$BINARY" check sat.cnf "$job/answer.txt" >/dev/null || fail "the model is wrong"
    fi
    echo "ok: $job: $*"
}

run_undisturbed() {
    job="$1 job"
    "$BINARY" cube "$1.cnf" "$job" --cubes 256 >/dev/null
    cp -R "$job" "$1 job with a kill"
    "$here/submit.sh" "$job" 8 >/dev/null
    expect "$2"
}

run_with_kill() {
    job="$1 job with a kill"
    echo "$3 $4" >"$job/victim"
    ids=$("$here/submit.sh" "$job" 8)
    await_file frozen
    scancel --full --signal=KILL "${ids% *}_$3"
    expect "s UNKNOWN" "c unfinished shards of 8: $3"
    rm "$job/victim"
    "$here/submit.sh" -s "$3" "$job" 8 >/dev/null
    expect "$2"
}

"$BINARY" generate --vars 300 --ratio 4.5 >unsat.cnf
run_undisturbed unsat "s UNSATISFIABLE"
run_with_kill unsat "s UNSATISFIABLE" 3 midway
[ -z "$(cut -d ' ' -f 2 "$job"/results/shard-* | sort | uniq -d)" ] || fail "a cube was solved twice"

# This far above the threshold, all models lie so near the planted one that they share its cube.
"$BINARY" generate --vars 300 --ratio 6 --planted >sat.cnf
run_undisturbed sat "s SATISFIABLE"
cube=$(sed -n 's/^c found in cube //p' "$job/results/model.txt")
run_with_kill sat "s SATISFIABLE" $((cube % 8)) at-once

# No task starts, since the arrays are cancelled while they are held.
job="proved job"
"$BINARY" generate --vars 150 --ratio 5 >small.cnf
"$BINARY" cube small.cnf "$job" --cubes 32 --proof >/dev/null
ids=$("$here/submit.sh" "$job" 10 --hold)
echo "${ids% *}" | tr , ' ' | xargs scancel
scontrol release "${ids#* }"
expect "s UNKNOWN" "c unfinished shards of 10: 0-9"

ids=$("$here/submit.sh" "$job" 12 --array=5-10%2 --hold)
[ "$(squeue --noheader --jobs="${ids%%,*}" --format=%K)" = "5-7%2" ] || fail "the throttle is lost"
[ "$(squeue --noheader --array --name=racesat-merge | wc -l)" -eq 1 ] || fail "there is not one merge"
scontrol release "$(echo "$ids" | tr ' ' ,)"
expect "s UNKNOWN" "c unfinished shards of 12: 0-4,11"
"$here/submit.sh" -s 0-4,11 "$job" 12 >/dev/null
expect "s UNSATISFIABLE"
"$BINARY" check small.cnf "$job/proof.drat" >/dev/null || fail "the proof is wrong"

job="awaited job"
"$BINARY" cube small.cnf "$job" --cubes 32 >/dev/null
echo "2 failure" >"$job/victim"
"$here/submit.sh" "$job" 8 --wait >/dev/null
[ -e "$job/answer.txt" ] || fail "--wait did not wait for the merge"
expect "s UNKNOWN" "c unfinished shards of 8: 2"
