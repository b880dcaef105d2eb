#!/bin/bash
# A job on two of three Slurm nodes is requeued by an operator, which moves its coordinator to
# another node, and later requeues itself when it is warned of its time limit.

# shellcheck source=common.sh
source "$DEPLOY/test/common.sh"

nodes=("$RUN_ID"-node{1,2,3})

as_root() { docker exec "$RUN_ID-$1" "${@:2}"; }
as_user() { docker exec --user nobody --workdir /shared "$RUN_ID-login" "$@"; }

are_nodes_idle() { [[ $(as_user sinfo --noheader --states idle --format %D 2>/dev/null) == 3 ]]; }

start_slurm() {
    local host
    install -d -m 777 shared shared/logs
    install -m 644 "$DEPLOY/test/slurm.conf" "$DEPLOY/slurm/bibd.sbatch" shared
    make_network
    # All must be there before a daemon looks up their names.
    for host in login node{1,2,3}; do
        start_container "$host" --init --env SLURM_CONF=/shared/slurm.conf --volume "$PWD/shared:/shared" \
            --volume "$BIBD:/usr/local/bin/bibd:ro" "$HOST_IMAGE" sleep infinity
        as_root "$host" sh -c 'install -d -o munge /run/munge && runuser -u munge munged'
    done
    as_root login slurmctld
    for host in node{1,2,3}; do as_root "$host" slurmd; done
    await "Slurm has three idle nodes" are_nodes_idle
}

job_field() { as_user scontrol show job --oneliner "$job" | grep -oP " $1=\K\S+"; }

has_job_ended() { [[ $(job_field JobState) =~ ^(COMPLETED|FAILED|CANCELLED|TIMEOUT|NODE_FAIL)$ ]]; }

# has_started RESTARTS
has_started() {
    ! has_job_ended || fail "the job has ended before the test"
    [[ $(job_field Restarts) -eq $1 && $(job_field JobState) == RUNNING ]]
}

# mid_run NODE FILTER: whether the filter holds of the status of the coordinator on that node.
mid_run() {
    fetch_status "$RUN_ID-$1" "shared/bibd-$job/join" && holds ".running and ($2)" && return
    ! has_job_ended || fail "the job has ended before the test"
    return 1
}

# has_stopped TIMES
has_stopped() {
    ! has_job_ended || fail "the job has ended before the test"
    [[ $(grep -c '"verdict":"undecided"' "shared/bibd-$job.out") -eq $1 ]]
}

start_slurm
limit_cpu 25 "${nodes[@]}"
job=$(as_user sbatch --parsable --ntasks=2 --time=60 bibd.sbatch "${question[@]}")
await "the job runs" has_started 0
[[ $(job_field NodeList) == 'node[1-2]' ]] || fail "the job has the nodes $(job_field NodeList)"
await "half of the designs are counted, by node1 and node2" mid_run node1 \
    ".count >= $designs / 2"' and sum("node1"; .tasks) > 0 and sum("node2"; .tasks) > 0'
limit_cpu 5 "${nodes[@]}"

as_root login scontrol update NodeName=node1 State=drain Reason=test
as_root login scontrol requeue "$job"
await "the coordinator has stopped in mid-run" has_stopped 1
await "the requeued job runs" has_started 1
await "the coordinator is on node2, and node3 has done tasks" mid_run node2 'sum("node3"; .tasks) > 0'

# What --signal sends, without the wait for Slurm's half-minute clock.
as_user scancel --batch --signal USR1 "$job"
await "the coordinator has stopped in mid-run again" has_stopped 2
echo "  the stops came at $(jq -rs '"\(.[0].count_so_far) and \(.[1].count_so_far)"' "shared/bibd-$job.out") designs"
limit_cpu 100 "${nodes[@]}"
await "the job has ended" has_job_ended

outcome="$(job_field JobState) with $(job_field ExitCode) after $(job_field Restarts) restarts"
[[ $outcome == "COMPLETED with 0:0 after 2 restarts" ]] || fail "the job is $outcome"
check_answer "shared/bibd-$job.out" "$designs"
holds 'sum("node1"; .tasks) > 0' answer.json || fail "the work from before the requeue was not kept"
