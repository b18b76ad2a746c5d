# shellcheck shell=dash disable=SC2016
# SPDX-License-Identifier: BSD-2-Clause
# shellcheck source=tests/programs/guest.sh
. /root/guest.sh

options="$options --net --dir $work"
ask() { native redis-cli "$@"; }

serve 6379 redis-server --dir $work --save '' --io-threads 2
seq 2000 | sed 's/.*/SET key& value&/' | ask --pipe | tail -n 1
ask EVAL 'return redis.call("GET", "key7") .. "!"' 0
# The child saves the data of the moment of its birth.
printf '%s\n' 'CONFIG SET rdb-key-save-delay 500' BGSAVE 'SET key1 later' 'SET extra 1' | ask
while ask INFO persistence | grep rdb_bgsave_in_progress:1 >/dev/null; do sleep 0.5; done
ask INFO persistence | grep rdb_last_bgsave_status | tr -d '\r'
native redis-benchmark -n 2000 -c 10 -t set,get --csv | cut -d, -f1
ask SHUTDOWN NOSAVE
wait "$server"

serve 6379 redis-server --dir $work --save ''
until ask PING | grep PONG >/dev/null; do sleep 0.2; done
printf '%s\n' DBSIZE 'GET key1' | ask
kill "$server"
wait "$server"
