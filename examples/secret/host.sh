#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Runs on the device: serves with the given options of `dorami run`, until its input ends.
set -eu

# The machine has no disk, so the vault comes and goes as a file.
[ ! -e vault ] || { mkdir /data && mv vault /data; }
dorami run --net "$@" </dev/null >log 2>&1 &
service=$!

# For comparison, an ordinary program that keeps what it is sent.
nc -l -p 8080 -e sh -c 'head -n 1 >decoy; echo kept' &

until netstat -ltn | grep -q :8443; do
    kill -0 $service || { cat log >&2 && exit 1; }
    sleep 0.2
done
xxd -p /proc/device-tree/reserved-memory/dorami-pool/reg
cat >/dev/null

# The power fails.
kill -9 $service
wait $service 2>/dev/null || true
find / -mindepth 1 -maxdepth 1 ! -name dev ! -name proc ! -name sys \
    -exec tar -cf /dev/files.tar {} +
