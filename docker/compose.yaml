# One node, with its data in a volume:  docker compose -f docker/compose.yaml up -d
# To back it up, and to restore that into an empty volume:
#   docker compose -f docker/compose.yaml exec -T node candela backup -o - > backup.db
#   docker compose -f docker/compose.yaml exec -T node candela restore - < backup.db

services:
  node:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    ports:
      - "${PUBLISH:-127.0.0.1:8080}:8080"
    environment:
      # The node cannot see that its port is published on loopback, so it is told to check Host.
      CANDELA_ALLOW_HOST: ${CANDELA_ALLOW_HOST:-localhost}
      CANDELA_TRUSTED_PROXY: ${CANDELA_TRUSTED_PROXY:-}
      CANDELA_ADMIN_TOKEN: ${CANDELA_ADMIN_TOKEN:-}
      CANDELA_API_TOKEN: ${CANDELA_API_TOKEN:-}
    volumes:
      - data:/data
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped
    stop_grace_period: 30s # above --drain-timeout

volumes:
  data:
    name: candela-data
