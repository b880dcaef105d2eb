#!/bin/bash
# Has systemd check the worker's unit. As it does not know bibd's options, the unit's command
# then runs in a container, for a real coordinator.

# shellcheck source=common.sh
source "$DEPLOY/test/common.sh"

unit=$DEPLOY/systemd/bibd-worker.service

# Most mistakes get only a warning, so any output counts as one.
verify() {
    docker run --rm --label "$LABEL" --network none --volume "$BIBD:/usr/local/bin/bibd:ro" \
        --volume "$1:/etc/systemd/system/bibd-worker.service:ro" "$HOST_IMAGE" \
        systemd-analyze verify bibd-worker.service >verify.log 2>&1 && [[ ! -s verify.log ]]
}

verify "$unit" || fail "the unit is invalid"
sed 's/^Restart=/Restrat=/' "$unit" >misspelt.service
! verify "$PWD/misspelt.service" || fail "systemd-analyze lets a misspelt key pass"
echo "  systemd accepts the unit"

mkdir credentials
"$BIBD" join-file credentials/join --advertise coordinator:7070
chown 65532 credentials/join
make_network
start_container worker --read-only --volume "$PWD/credentials:/credentials:ro" --entrypoint sh \
    --env CREDENTIALS_DIRECTORY=/credentials --env BIBD_OPTIONS='--threads 1' \
    "$BIBD_IMAGE" -c "exec $(sed -n 's/^ExecStart=//p' "$unit")"
start_container coordinator --volume "$PWD/credentials:/credentials:ro" "$BIBD_IMAGE" \
    count 15 3 1 --json --workers 0 --listen 0.0.0.0:7070 --join-file /credentials/join
check_exit "$RUN_ID-coordinator"
docker logs "$RUN_ID-coordinator" >coordinator.out 2>coordinator.log
check_answer coordinator.out 80
holds 'sum("worker"; .tasks) > 0' answer.json || fail "the worker has done nothing"
