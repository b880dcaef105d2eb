#!/bin/bash
# A worker is cut off with a task, which the other then does. It comes back, and works again.

# shellcheck source=compose.sh
source "$DEPLOY/test/compose.sh"

start_cluster
curl --fail --silent --show-error --noproxy '*' --max-time 60 --output /dev/null \
    "http://$(docker port "$coordinator" 8080)/status.json"
let_work "$first" 1

cut_off "$first"
# So that it has a result to send when it is too late.
limit_cpu "$walk" "$first"
await_expiry "$first"
limit_cpu "$crawl" "$first"
# The task that it holds, and then the one that was taken away.
let_work "$second" 2

reconnect "$first"
let_work "$first" 1
[[ $(inspect .RestartCount "$first") -eq 0 ]] || fail "the worker did not outlive the partition"
finish "$first" "$second"
