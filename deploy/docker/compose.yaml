# Build the image first; see docs/deploy.md.
#
#   BIBD_RUN="count 21 7 3" docker compose up --scale worker=8

x-bibd: &bibd
  image: ${BIBD_IMAGE:-bibd}
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  # Not restarted: Docker would take the exit at --time-limit for a failure, and go on.
  coordinator:
    <<: *bibd
    command: >-
      ${BIBD_RUN:?set it to a command such as count 21 7 3}
      --workers 0 --listen 0.0.0.0:7070 --advertise coordinator:7070
      --join-file /join/join --state /data/state --dashboard 0.0.0.0:8080
    volumes: ["data:/data", "join:/join"]
    networks: [cluster, default]
    # The dashboard has no password, so only this machine gets to see it.
    ports: ["127.0.0.1:${BIBD_DASHBOARD_PORT-8080}:8080"]

  worker:
    <<: *bibd
    command: worker --join-file /join/join --threads ${BIBD_THREADS:-1}
    restart: on-failure
    volumes: ["join:/join:ro"]
    networks: [cluster]

networks:
  cluster:
    internal: true

volumes:
  data:
  join:
