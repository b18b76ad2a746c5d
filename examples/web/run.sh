#!/bin/bash
# SPDX-License-Identifier: BSD-2-Clause
# Serves files of 1 KB to 10 MB from an enclave, and fetches them from this machine.
# Usage: run.sh [PORT]
# shellcheck source=examples/common.sh
source "$(dirname "$0")/../common.sh"
port=${1:-8000}
sizes=(1K 10K 100K 1M 10M)

for size in "${sizes[@]}"; do
    head -c "$size" /dev/urandom >"$size.bin"
    added+=(--add "$size.bin")
done

# The server runs until its input ends. It exits with 1 if ab has left a connection open.
# shellcheck disable=SC2016
coproc guest {
    dorami boot --forward "$port:8000" "${added[@]}" \
        --add "$programs/lighttpd" --add "$example/lighttpd.conf" -- sh -ec '
        mkdir www && mv *.bin www
        dorami run --net --dir www --file lighttpd.conf ./lighttpd -D -f lighttpd.conf &
        until wget -q -O /dev/null http://127.0.0.1:8000/1K.bin 2>/dev/null; do kill -0 $!; sleep 0.1; done
        echo ready
        cat >/dev/null
        kill $! && { wait $! || [ $? = 1 ]; }'
}
# shellcheck disable=SC2154
machine=$guest_PID input=${guest[1]}
read -r _ <&"${guest[0]}"

for size in "${sizes[@]}"; do
    exec {connection}<>"/dev/tcp/127.0.0.1/$port"
    printf 'GET /%s.bin HTTP/1.0\r\n\r\n' "$size" >&"$connection"
    tail -c "$size" <&"$connection" | cmp - "$size.bin"
    exec {connection}>&-
    echo "$size.bin arrived intact"
done
ab -q -n 1000 -c 8 "http://127.0.0.1:$port/1K.bin" | grep -E '^(Complete|Failed|Non-2xx|Requests)'

exec {input}>&-
wait "$machine"
