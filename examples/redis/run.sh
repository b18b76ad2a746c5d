#!/bin/bash
# SPDX-License-Identifier: BSD-2-Clause
# Debian's Redis saves its data from a forked process, and a second enclave loads it.
# The host can read and change the traffic and the saved file: only the memory is protected.
# shellcheck source=examples/common.sh
source "$(dirname "$0")/../common.sh"

dorami bundle --minimal --package redis-server -o redis.root

# shellcheck disable=SC2016
dorami boot --add redis.root -- sh -ec '
    ask() { printf "%s\r\n" "$1" QUIT | nc 127.0.0.1 6379 2>/dev/null | tr -d "\r" | sed "\$d"; }
    start() {
        dorami run --root redis.root --memory 256M --net --dir /root/data \
            redis-server --dir /root/data --save "" --loglevel nothing &
        until [ "$(ask PING)" = +PONG ]; do kill -0 $!; sleep 0.2; done
    }
    mkdir data

    start
    ask "SET greeting hello"
    ask BGSAVE
    until ask "INFO persistence" | grep -q rdb_bgsave_in_progress:0; do sleep 0.2; done
    kill $! && wait $!

    start
    echo "After a restart, the greeting is $(ask "GET greeting" | tail -n 1)."
    kill $! && wait $!'
