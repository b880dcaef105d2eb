#!/bin/bash
# A worker's host vanishes, and then the coordinator's, which a new container replaces.

# shellcheck source=compose.sh
source "$DEPLOY/test/compose.sh"

# Cut off first, as a host that loses power closes no connection.
destroy() {
    cut_off "$1"
    docker rm --force "$1" >/dev/null
}

start_cluster
let_work "$first" 1
destroy "$first"
await_expiry "$first"
let_work "$second" 1

nodes=$(query .nodes)
destroy "$coordinator"
echo "  the coordinator is gone after $nodes nodes"
start_coordinator
await "a new coordinator has started" mid_run true
holds ".nodes >= $nodes and sum(\"$first\"; .tasks) > 0" || fail "it has not resumed from the state"
let_work "$second" 1
[[ $(inspect .RestartCount "$second") -eq 0 ]] || fail "the worker did not outlive its coordinator"
finish "$second"
