# shellcheck shell=dash
# SPDX-License-Identifier: BSD-2-Clause
# Read in the guest by each scenario. WHERE is "native" or "enclave", and BUNDLE names the root.
set -eu -o pipefail

readonly work=/root/work
readonly usual_path=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin
# A scenario adds options of `dorami run` to these.
options="--memory 256M"

if [ ! -d /native ]; then
    for module in loop crc32c_generic libcrc32c erofs; do insmod "/root/$module.ko"; done
    mkdir /native
    mount -t erofs -o ro "/root/$BUNDLE" /native
    for folder in dev dev/pts proc sys root; do mount -o bind "/$folder" "/native/$folder"; done
    for folder in tmp var/tmp run dev/shm; do mount -t tmpfs private "/native/$folder"; done
fi
rm -rf $work /native/tmp/*
mkdir $work
cd $work

# Runs a program of the bundle outside any enclave. Given a bare name, BusyBox would run its own.
native() {
    chroot /native /usr/bin/env -i PATH=$usual_path "$@"
}

# Becomes the program under test, so that `become ... &` leaves its number in $!.
become() {
    [ "$WHERE" = enclave ] || exec chroot /native /usr/bin/env -i PATH=$usual_path "$@"
    # shellcheck disable=SC2086
    exec dorami run --root "/root/$BUNDLE" $options ${MORE_OPTIONS:-} "$@"
}

subject() {
    (become "$@")
}

# serve PORT COMMAND...: starts the program under test as $server, and waits until it listens.
serve() {
    local port
    port=$(printf %04X "$1")
    shift
    become "$@" >&2 &
    server=$!
    trap 'kill -KILL $server 2>/dev/null || true' EXIT
    until grep -q ":$port [0:]* 0A " /proc/net/tcp; do
        kill -0 $server
        sleep 0.2
    done
}
