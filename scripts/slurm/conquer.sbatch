#!/bin/sh
#SBATCH --job-name=racesat-conquer
#SBATCH --output=logs/conquer-%A-%a.txt
#SBATCH --open-mode=append
#SBATCH --ntasks=1
#SBATCH --requeue
# One task of the array that submit.sh starts in the job's folder. Arguments: the binary, and the number of shards.
exec "$1" conquer . --shard "$SLURM_ARRAY_TASK_ID/$2" --threads "${SLURM_CPUS_PER_TASK:-$SLURM_CPUS_ON_NODE}"
