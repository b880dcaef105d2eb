# shellcheck shell=bash
# Runs the Compose file, and breaks its network.

# shellcheck source=common.sh
source "$DEPLOY/test/common.sh"

# Percentages of a core: enough to keep a lease, enough to finish a task soon, and no limit.
crawl=3 walk=25 sprint=100

export BIBD_RUN=${question[*]} BIBD_DASHBOARD_PORT='' BIBD_THREADS=1
cat >no-outside-dns.yaml <<EOF
services:
  coordinator: {dns: [127.0.0.1]}
  worker: {dns: [127.0.0.1]}
EOF

compose() {
    local tool=(docker compose)
    docker compose version >/dev/null 2>&1 || tool=(docker-compose)
    "${tool[@]}" --project-name "$RUN_ID" --file "$DEPLOY/docker/compose.yaml" --file no-outside-dns.yaml \
        "$@" >>compose.log 2>&1
}

# A container's short id is also its host name.
running() { docker ps --quiet --filter "label=$LABEL" --filter "label=com.docker.compose.service=$1"; }

start_coordinator() {
    compose up --detach coordinator
    coordinator=$(running coordinator)
    [[ -n $coordinator ]] || fail "the coordinator has ended at once"
}

# Sets `first`, `second` and `coordinator`. The workers come first, to be slowed before they work.
start_cluster() {
    compose up --detach --scale worker=2 worker
    read -r first second < <(running worker | xargs)
    [[ -n $second ]] || fail "there are fewer than two workers"
    limit_cpu "$crawl" "$first" "$second"
    join_file=$(docker volume inspect --format '{{.Mountpoint}}' "${RUN_ID}_join")/join
    start_coordinator
    await "both workers hold a task" mid_run "sum(\"$first\"; .busy) + sum(\"$second\"; .busy) == 2"
}

# mid_run FILTER: whether the filter holds of the status. The test fails if the run is over.
mid_run() {
    ! has_exited "$coordinator" || fail "the coordinator has ended before the test"
    fetch_status "$coordinator" "$join_file" && holds ".running and ($1)"
}

# let_work WORKER TASKS: speeds it up until that many more of its results are accepted.
let_work() {
    local before
    await "the coordinator answers" mid_run true >/dev/null
    before=$(query "sum(\"$1\"; .tasks)")
    limit_cpu "$walk" "$1"
    await "$1 has done more tasks, and holds another" \
        mid_run "sum(\"$1\"; .tasks) >= $before + $2 and sum(\"$1\"; .busy) == 1"
    limit_cpu "$crawl" "$1"
}

# Packets vanish both ways, and no connection is told.
cut_off() {
    in_network "$1" nft --file - <<EOF
table inet partition {
    chain in { type filter hook input priority 0; iif != lo drop; }
    chain out { type filter hook postrouting priority 0; oif != lo drop; }
}
EOF
}

reconnect() { in_network "$1" nft delete table inet partition; }

# await_expiry WORKER: of a worker that was cut off with a task.
await_expiry() {
    await "the coordinator has given up on $1" mid_run "sum(\"$1\"; .threads) == 0"
    docker logs "$coordinator" >coordinator.log 2>&1
    grep -q "$1.*lease" coordinator.log || fail "$1 has lost no lease"
}

# finish WORKER...
finish() {
    echo "  the faults are over at $(query .count) designs"
    limit_cpu "$sprint" "$@"
    check_exit "$coordinator" "$@"
    docker logs "$coordinator" >coordinator.out 2>coordinator.log
    check_answer coordinator.out "$designs"
}
