#!/bin/sh
# usage: soak.sh CYCLES, in the guest. A warning, an oops or a stall in the kernel fails it too.
set -eu
./soak "$1" || { grep -v '^ok' churn.log; exit 1; }
if dmesg | grep -E -A 20 'WARNING:|BUG:|Oops|rcu.*stall|blocked for more'; then
    exit 1
fi
