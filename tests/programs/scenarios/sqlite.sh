# shellcheck shell=dash disable=SC2016
# SPDX-License-Identifier: BSD-2-Clause
# shellcheck source=tests/programs/guest.sh
. /root/guest.sh

options="$options --dir $work"
# Three processes write at once, while a fourth holds a snapshot.
subject bash -ec '
    cd "$0"
    sqlite3 data.db "PRAGMA journal_mode=WAL; CREATE TABLE t(writer, n)"
    coproc sqlite3 data.db
    ask() { echo "$1" >&"${COPROC[1]}"; read -r line <&"${COPROC[0]}"; echo "$line"; }
    ask "BEGIN; SELECT count(*) FROM t;"
    for writer in 1 2 3; do
        seq -f "INSERT INTO t VALUES($writer, %g);" 100 | sqlite3 -cmd ".timeout 60000" data.db &
        writers+=($!)
    done
    wait "${writers[@]}"
    ls
    ask "SELECT count(*) FROM t;"
    ask "COMMIT; SELECT count(*) FROM t;"
    echo .quit >&"${COPROC[1]}"; wait' $work
native sqlite3 $work/data.db 'PRAGMA integrity_check; SELECT count(*), sum(n) FROM t'
