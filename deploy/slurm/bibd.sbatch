#!/bin/bash
# Runs one bibd command as a Slurm job that resumes when it is requeued:
#
#   sbatch --ntasks=64 --time=12:00:00 bibd.sbatch count 31 10 3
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

# USR1 warns of the time limit. TERM reaches the coordinator too, which needs a moment to save.
is_out_of_time=false
trap 'is_out_of_time=true' USR1
trap : TERM

"$bibd" "$@" --workers 0 --listen "${BIBD_LISTEN:-0.0.0.0:0}" \
    --join-file "$dir/join" --state "$dir/state" &
coordinator=$!

# The other workers go on when one of them dies.
threads=${SLURM_CPUS_PER_TASK:-1}
srun --cpus-per-task="$threads" --kill-on-bad-exit=0 --wait=0 \
    "$bibd" worker --join-file "$dir/join" --threads "$threads" &
workers=$!

has_lost_workers=false
while is_alive "$coordinator"; do
    if [[ -n $workers ]] && ! is_alive "$workers"; then
        wait "$workers" || has_lost_workers=true
        workers=
    fi
    if $is_out_of_time || $has_lost_workers; then
        kill -TERM "$coordinator"
        break
    fi
    sleep 1
done
# Unlike `wait`, this loop is not cut short by a signal.
while is_alive "$coordinator"; do sleep 1; done
wait "$coordinator"
code=$?

if [[ $code -eq 130 ]] && $is_out_of_time; then
    echo "bibd.sbatch: the time is nearly up, so the job goes back into the queue" >&2
    scontrol requeue "$SLURM_JOB_ID"
elif [[ $code -eq 130 ]] && $has_lost_workers; then
    echo "bibd.sbatch: no worker is left; to resume, submit again with BIBD_DIR=$dir" >&2
    exit 1
fi
# Slurm ends the workers that are still waiting.
exit "$code"
