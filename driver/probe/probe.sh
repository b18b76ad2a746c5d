#!/bin/sh
# usage: dorami-probe.sh PID
# Has the kernel try to read every page of the enclave of a live process. Exits 0 if all faulted.
# It needs dorami-probe.ko beside it.
set -eu

module=$(dirname "$0")/dorami-probe.ko
results=/sys/module/dorami_probe/parameters

field() {
    awk -v name="$2:" '$1 == name { print $2; exit }' "/proc/$1/fdinfo/"*
}

base=$(field "$1" enclave-base)
if [ -z "$base" ]; then
    echo "process $1 has no live enclave" >&2
    exit 2
fi
insmod "$module" "base=$base" "size=$(field "$1" enclave-size)"
readable=$(cat $results/pages_read)
refused=$(cat $results/pages_refused)
rmmod dorami_probe
printf 'Linux tried to read the enclave at %#x: %d pages faulted, %d were readable\n' \
    "$base" "$refused" "$readable"
[ "$readable" -eq 0 ]
