# shellcheck shell=dash disable=SC2016
# SPDX-License-Identifier: BSD-2-Clause
# shellcheck source=tests/programs/guest.sh
. /root/guest.sh

options="$options --net"
ask() { printf '%s\r\n' "$@" quit | nc 127.0.0.1 11211 | tr -d '\r'; }

serve 11211 memcached -u nobody -t 4 -l 127.0.0.1
ask 'set count 0 0 1' 0
clients=
for _ in 1 2 3 4; do
    { yes 'incr count 1' | head -n 250 || true; echo quit; } | nc 127.0.0.1 11211 >/dev/null &
    clients="$clients $!"
done
# shellcheck disable=SC2086
wait $clients
ask 'get count' stats | grep -E '^(1000|STAT threads)'
kill "$server"
wait "$server"
