#!/bin/bash
# SPDX-License-Identifier: BSD-2-Clause
# Runs a script of ours on Debian's Python, then shows that the host cannot change it.
# shellcheck source=examples/common.sh
source "$(dirname "$0")/../common.sh"

dorami bundle --minimal --package python3 --folder "$example/app:/app" -o python.root

# shellcheck disable=SC2016
dorami boot --add python.root -- sh -ec '
    dorami run --root python.root python3 /app/primes.py

    echo "The host now changes one byte of the script."
    text=$(strings -n 15 -t d python.root | awk "/LIMIT = 100_000/ { print \$1 }")
    printf 9 | dd of=python.root bs=1 seek=$((text + 8)) conv=notrunc status=none
    dorami run --root python.root python3 /app/primes.py || echo "The exit status is $?."'
