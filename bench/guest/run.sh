#!/bin/sh
# Takes the agent's place in the guest: runs each of $JOBS in each of $PLACES, then powers off.
set -eu
trap 'cat samples; poweroff -f' EXIT

# usage: at_place [OPTION-OF-DORAMI-RUN...] -- PROGRAM ARGUMENT...
# Becomes the program, so that a job can know its process.
at_place() {
    [ "$place" = host ] || exec dorami run "$@"
    while [ "$1" != -- ]; do shift; done
    shift
    exec "$@"
}

job_hello() {
    for _ in 1 2 3; do
        if [ "$place" = host ]; then
            ./elapsed hello ./hello
        else
            ./elapsed hello dorami run ./hello
        fi
    done
}

job_kernel() {
    at_place -- ./kernel
}

job_vault() {
    mkdir data
    for _ in write read; do (at_place --vault data -- ./vault data); done
    rm -r data
}

# $KINDS is a list of KIND:COUNT, and $ROOM the enclave's memory.
job_growth() {
    for kind in $(echo "$KINDS" | tr , ' '); do
        mkdir data
        (at_place --memory "$ROOM" --net --vault data -- ./growth "${kind%:*}" "${kind#*:}")
        rm -r data
    done
}

job_bundles() {
    for bundle in *-files.root; do
        for _ in 1 2 3; do ./elapsed "${bundle%-*}" dorami run --root "$bundle" /0/hello; done
    done
}

job_cpu() {
    at_place -- ./cpu
}

job_files() {
    at_place --dir /tmp -- ./files /tmp/file
}

job_sqlite() {
    [ -e /tmp/database ] || ./sqlite create /tmp/database
    (at_place --dir /tmp -- ./sqlite query /tmp/database) >rows 2>timing
    printf 'selects\t%s\n' "$(grep -oE '[0-9]+ ns' timing | tr -dc 0-9)"
    printf 'checksum\t%d\n' "0x$(sha256sum rows | cut -c1-12)"
}

job_web() {
    mkdir -p www
    at_place --net --dir www --file lighttpd.conf -- ./lighttpd -D -f lighttpd.conf &
    for size_and_count in 1:200 10:200 100:50 1024:10 10240:4; do
        size=${size_and_count%:*}
        [ -e "www/$size" ] || dd if=/dev/urandom of="www/$size" bs=1024 count="$size" 2>/dev/null
        sleep 0.2
        ./fetch $! www "$size" "${size_and_count#*:}"
    done
    kill -9 $!
    wait
}

# shellcheck source=bench/guest/debian.sh
[ ! -e debian.root ] || . ./debian.sh

# The kernel has work of its own left after booting.
sleep 2
for job in $(echo "$JOBS" | tr , ' '); do
    for place in $(echo "$PLACES" | tr , ' '); do
        # Into a file, so that the console costs the job nothing.
        ("job_$job") >samples
        sed "s/^/$place\t/" samples
    done
done
: >samples
echo 'done'
