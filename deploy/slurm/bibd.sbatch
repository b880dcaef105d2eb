#!/bin/bash
# Runs one bibd command as a Slurm job that resumes when it is requeued:
#
#   sbatch --ntasks=64 --time=12:00:00 bibd.sbatch count 21 7 3
#
# BIBD         the binary; by default the one on the PATH
# BIBD_DIR     the folder for the state and the join file, which all nodes must see
# BIBD_LISTEN  the coordinator's address; by default any free port
#
#SBATCH --job-name=bibd
#SBATCH --requeue
#SBATCH --signal=B:USR1@120
#SBATCH --output=bibd-%j.out
#SBATCH --error=bibd-%j.log
#SBATCH --open-mode=append
set -u

if [[ $# -eq 0 || -z ${SLURM_JOB_ID:-} ]]; then
    echo "usage: sbatch [OPTIONS] bibd.sbatch solve|count PARAMS [OPTIONS]" >&2
    exit 2
fi
bibd=${BIBD:-bibd}
# A requeued job keeps its id, and so finds its state again.
dir=${BIBD_DIR:-bibd-$SLURM_JOB_ID}
mkdir -p -- "$dir" || exit 1

is_alive() { kill -0 "$1" 2>/dev/null; }

# USR1 warns of the time limit. Slurm's TERM reaches the coordinator too, which then saves.
stop_cause=
trap 'stop_cause=${stop_cause:-time}' USR1
trap 'stop_cause=slurm' TERM

"$bibd" "$@" --workers 0 --listen "${BIBD_LISTEN:-0.0.0.0:0}" \
    --join-file "$dir/join" --state "$dir/state" &
coordinator=$!

# The other workers go on when one of them dies.
threads=${SLURM_CPUS_PER_TASK:-1}
srun --cpus-per-task="$threads" --kill-on-bad-exit=0 --wait=0 \
    "$bibd" worker --join-file "$dir/join" --threads "$threads" &
workers=$!

while [[ -z $stop_cause ]] && is_alive "$coordinator" && is_alive "$workers"; do sleep 1; done
# A coordinator that has its answer keeps its exit code.
[[ $stop_cause == slurm ]] || kill -TERM "$coordinator" 2>/dev/null
# Unlike `wait`, this loop is not cut short by a signal.
while is_alive "$coordinator"; do sleep 1; done
wait "$coordinator"
code=$?

# 143 if it was stopped before it could catch the signal.
if [[ $code -eq 130 || $code -eq 143 ]]; then
    if [[ $stop_cause == time ]]; then
        echo "bibd.sbatch: the time is nearly up, so the job goes back into the queue" >&2
        scontrol requeue "$SLURM_JOB_ID"
    else
        [[ -n $stop_cause ]] || is_alive "$workers" || echo "bibd.sbatch: no worker is left" >&2
        echo "bibd.sbatch: unless the job is requeued, resume by submitting it with BIBD_DIR=$dir" >&2
    fi
fi
# Slurm ends the workers that are still waiting.
exit "$code"
