# shellcheck shell=dash disable=SC2016
# SPDX-License-Identifier: BSD-2-Clause
# shellcheck source=tests/programs/guest.sh
. /root/guest.sh

subject bash -c '
    set -o pipefail
    seq 1000 | grep 7 | sed s/7/x/ | sort -r | awk "NR <= 3" | tr "\n" " "; echo
    yes | head -n 2 | wc -l; echo "broken pipe: ${PIPESTATUS[0]}"
    diff <(echo one) <(echo two) | tail -n 1
    coproc cat
    echo "through a coprocess" >&"${COPROC[1]}"; read -r line <&"${COPROC[0]}"; echo "$line"
    sleep 100 & kill $!; wait $!; echo "killed: $?"
    trap "echo trapped" USR1; kill -USR1 $$
    mkfifo /tmp/pipe; echo "by a named pipe" >/tmp/pipe & cat /tmp/pipe
    cat <<<"$(printf "%s\n" a b c | xargs -n 1 -P 3 echo | sort | paste -s -d,)" >/dev/stdout
    mkdir -p /tmp/a/b; echo kept >/tmp/a/b/f; tar -C /tmp -czf - a | tar -xzOf -
    find /tmp/a | sort | xargs; which which
    timeout 1 sleep 100; echo "timed out: $?"' | cat
