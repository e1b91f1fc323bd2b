#!/usr/bin/env bash
# Gradescope runs this once, as root and with a network, to make the autograder's image.
set -euo pipefail

apt-get update
apt-get install -y build-essential

mkdir -p /opt/candela
cd /opt/candela
tar -xzf /autograder/source/candela-*.tar.gz --strip-components=1
tools/deps install build
make install
