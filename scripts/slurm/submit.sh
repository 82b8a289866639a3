#!/bin/sh
# Submits a folder made by `racesat cube` to Slurm: an array with a task for each shard, and a merge that waits for it.
# The answer appears in JOB/answer.txt. Prints the ids of the arrays, between commas, and then that of the merge.
# The id of a job on another cluster keeps its `;CLUSTER`.
#
#   -s LIST   submit only these shards, such as 3,5-7; the default is all. LIST%N runs at most N at a time.
#             sbatch's own --array=LIST means the same.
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

# Takes --array out of the options, in each of its spellings, since the merge must not become an array too. The same for
# --wait, which is for the merge alone, and for --clusters, since all parts must go to one.
array=${SBATCH_ARRAY_INX-} wait=${SBATCH_WAIT+--wait} clusters=${SBATCH_CLUSTERS-${SLURM_CLUSTERS-}}
unset SBATCH_ARRAY_INX SBATCH_WAIT
open=
for option; do
    shift
    option=$open$option open=
    case $option in
    -a | --ar | --arr | --arra | --array) open=--array= ;;
    --ar=* | --arr=* | --arra=* | --array=*) array=${option#*=} ;;
    -a*) array=${option#-a} ;;
    -M | --cluster | --clusters) open=--clusters= ;;
    --cluster=* | --clusters=*) clusters=${option#*=} ;;
    -M*) clusters=${option#-M} ;;
    -W | --wait) wait=--wait ;;
    *) set -- "$@" "$option" ;;
    esac
done
[ -z "$open" ] || fail "${open%=} needs a value"

case $shards in '' | 0* | *[!0-9]*) fail "SHARDS must be a positive number, not '$shards'" ;; esac
# With both, -s picks the shards, and either may throttle them.
throttle=
for list in "$array" "$only"; do
    case $list in *%*) throttle=%${list#*%} ;; esac
done
case $throttle in % | %*[!0-9]*) fail "a throttle is % and a number, not '$throttle'" ;; esac
array=${array%%\%*} only=${only%%\%*}
list=${only:-${array:-0-$((shards - 1))}}

[ -f "$job/job.json" ] || fail "'$job' is not a folder made by racesat cube"
racesat=$(command -v "${RACESAT:-racesat}") || fail "cannot find racesat; put it on the PATH or set RACESAT"
racesat=$(realpath -s -- "$racesat")
job=$(realpath -- "$job")
here=$(dirname -- "$(realpath -- "$0")")

# Slurm reads % and \ in the name of a log as its own, and that name includes the folder's.
case $job in *[%\\]*) fail "Slurm cannot write logs below a path with % or \\ in it: $job" ;; esac

# A task's number must stay below MaxArraySize, so each stretch of that many shards gets an array of its own.
size=$(echo "$clusters" | tr , '\n' | while read -r cluster; do
    scontrol ${cluster:+"--clusters=$cluster"} show config 2>/dev/null || true
done | awk '
    function limit(tasks) { if (size == "" || tasks < size) size = tasks }
    $1 == "MaxArraySize" { limit($3 + 0) }
    match($0, /max_array_tasks=[1-9][0-9]*/) { limit(substr($0, RSTART + 16, RLENGTH - 16) + 0) }
    END { print (size == "" ? 1001 : size) }')
[ "$size" -gt 0 ] || fail "this cluster allows no job arrays"
stretches=$(LIST=$list awk -v shards="$shards" -v size="$size" -f "$here/stretches.awk") ||
    fail "'$list' is not a list of shards from 0 to $((shards - 1)), such as 3,5-7"

# Submits one part, and sets `id` to what sbatch prints and `status` to its exit code. With --wait that is the job's own
# code, so only a missing id means a refusal.
submit() {
    status=0
    id=$(sbatch --parsable ${clusters:+"--clusters=$clusters"} "$@") || status=$?
    if [ -z "$id" ]; then
        [ -z "$numbers" ] || echo "$numbers" | tr : ' ' | xargs scancel ${clusters:+"--clusters=$clusters"}
        fail "Slurm refused a part of the job, so none of it stays submitted"
    fi
    # A job's number means something only on the cluster that took it.
    case $id in *\;*) clusters=${id#*;} ;; esac
}

mkdir -p "$job/logs"
ids='' numbers=''
for stretch in $stretches; do
    # A throttle holds for one array, so throttled arrays wait for one another.
    turn=
    [ -z "$throttle" ] || [ -z "$numbers" ] || turn=--dependency=afterany:${numbers##*:}
    submit "$@" --chdir="$job" --array="${stretch#*+}$throttle" ${turn:+"$turn"} \
        "$here/conquer.sbatch" "$racesat" "$shards" "${stretch%+*}"
    ids=${ids:+$ids,}$id numbers=${numbers:+$numbers:}${id%%;*}
done
# The merge names unfinished shards by this number, even if no task starts.
echo "$shards" >"$job/shards.txt"
# An earlier attempt's answer must not pass for this one's.
[ ! -e "$job/answer.txt" ] || mv "$job/answer.txt" "$job/logs/answer-before-${numbers%%:*}.txt"
# After any ending, not just success: when a task has died, the merge says what is missing.
# It gets a task's processors although it uses one, since memory is often granted by the processor.
submit "$@" ${wait:+"$wait"} --chdir="$job" --dependency="afterany:$numbers" "$here/merge.sbatch" "$racesat"
echo "$ids $id"
[ "$status" -eq 0 ] || fail "the merge failed; its log is $job/logs/merge-${id%%;*}.txt"
