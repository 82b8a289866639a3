#!/bin/sh
# Submits a folder made by `racesat cube` to Slurm: an array with a task for each shard, and a merge that waits for it.
# The answer appears in JOB/answer.txt. Prints the ids of the array and of the merge.
#
#   -s LIST   submit only these shards, such as 3,5-7; the default is all
#   RACESAT   names the binary, which every node must see; the default is racesat on the PATH
set -eu

fail() {
    printf '%s\n' "$1" >&2
    exit 1
}

usage="usage: $0 [-s LIST] JOB SHARDS [SBATCH_OPTION]..."
only=
while getopts s: option; do
    [ "$option" = s ] || fail "$usage"
    only=$OPTARG
done
shift $((OPTIND - 1))
[ $# -ge 2 ] || fail "$usage"
job=$1 shards=$2
shift 2

case $shards in '' | 0* | *[!0-9]*) fail "SHARDS must be a positive number, not '$shards'" ;; esac
[ -f "$job/job.json" ] || fail "'$job' is not a folder made by racesat cube"
racesat=$(command -v "${RACESAT:-racesat}") || fail "cannot find racesat; put it on the PATH or set RACESAT"
racesat=$(realpath -s -- "$racesat")
job=$(realpath -- "$job")
here=$(dirname -- "$(realpath -- "$0")")

# Slurm reads % and \ in the name of a log as its own, and that name includes the folder's.
case $job in *[%\\]*) fail "Slurm cannot write logs below a path with % or \\ in it: $job" ;; esac
mkdir -p "$job/logs"

# On a federation, an id is followed by a semicolon and the cluster's name.
array=$(sbatch --parsable "$@" --chdir="$job" --array="${only:-0-$((shards - 1))}" \
    "$here/conquer.sbatch" "$racesat" "$shards")
array=${array%%;*}
# After any ending, not just success: when a task has died, the merge says what is missing.
merge=$(sbatch --parsable "$@" --chdir="$job" --cpus-per-task=1 --dependency="afterany:$array" \
    "$here/merge.sbatch" "$racesat")
echo "$array ${merge%%;*}"
