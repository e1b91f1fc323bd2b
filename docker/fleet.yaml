# nginx in front of NODES nodes that share one Redis:
#   CANDELA_ADMIN_TOKEN=... NODES=4 docker compose -f docker/fleet.yaml up -d
# To back it up, and to restore that into an empty Redis (with the same variables):
#   docker compose -f docker/fleet.yaml exec -T node candela backup -o - > backup.db
#   docker compose -f docker/fleet.yaml exec -T node candela restore - < backup.db

x-confined: &confined
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped

services:
  balancer:
    <<: *confined
    image: nginx:stable
    user: nginx
    ports:
      - "${PUBLISH:-127.0.0.1:8080}:8080"
    volumes:
      - ./nginx.conf:/etc/nginx/nginx.conf:ro
    networks: [default]
    depends_on:
      node:
        condition: service_healthy

  node:
    <<: *confined
    build:
      context: ..
      dockerfile: docker/Dockerfile
    deploy:
      replicas: ${NODES:-2}
    environment:
      CANDELA_REDIS: redis://redis:6379
      # Only the balancer can reach a node, from an address that Docker picks.
      CANDELA_TRUSTED_PROXY: 10.0.0.0/8,172.16.0.0/12,192.168.0.0/16
      CANDELA_ALLOW_HOST: ${CANDELA_ALLOW_HOST:-localhost}
      CANDELA_ADMIN_TOKEN: ${CANDELA_ADMIN_TOKEN:?set it to the staff token that all nodes share}
      CANDELA_API_TOKEN: ${CANDELA_API_TOKEN:-}
    networks: [default, store]
    stop_grace_period: 30s # above --drain-timeout
    depends_on:
      redis:
        condition: service_healthy

  redis:
    <<: *confined
    image: redis:7
    user: redis
    # With anything less than "always", a crash can lose grades that were acknowledged.
    command: redis-server --appendonly yes --appendfsync always --maxmemory-policy noeviction
    volumes:
      - store:/data
    networks: [store]
    healthcheck:
      test: redis-cli ping | grep -q PONG
      interval: 5s
      start_period: 5m # to read back a long append-only file

networks:
  default:
  # Redis has no password, so only the nodes may reach it.
  store:
    internal: true

volumes:
  store:
    name: candela-redis
