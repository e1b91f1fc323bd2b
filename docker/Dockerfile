# From the project's root:  docker build -f docker/Dockerfile -t candela .

ARG BASE=docker.io/library/debian:bookworm-slim

FROM ${BASE} AS build
WORKDIR /source
COPY tools/deps tools/
COPY tools/packages tools/packages
RUN tools/deps install build deb npm
COPY . .
RUN make deb

# The package brings the libraries that it needs. wget is for the health check.
FROM ${BASE}
COPY --from=build /source/build/candela_*.deb /tmp/
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends /tmp/candela_*.deb wget \
    && rm -r /tmp/candela_*.deb /var/lib/apt/lists/* \
    && groupadd --gid 10001 candela \
    && useradd --uid 10001 --gid candela --home-dir /data --shell /usr/sbin/nologin candela \
    && install -d -o candela -g candela -m 700 /data

USER 10001:10001
# Backups and restores keep their working copy in /data, even on Redis, as /tmp may be memory.
ENV CANDELA_LISTEN=:8080 CANDELA_DATA_DIR=/data
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=5s \
    CMD wget --quiet --no-proxy --tries=1 -O /dev/null \
    "http://127.0.0.1:${CANDELA_LISTEN##*:}/healthz" || exit 1
ENTRYPOINT ["candela"]
CMD ["serve"]
