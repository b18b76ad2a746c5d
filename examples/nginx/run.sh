#!/bin/bash
# SPDX-License-Identifier: BSD-2-Clause
# Debian's nginx with a master and two workers. Its settings and pages are measured with it.
# shellcheck source=examples/common.sh
source "$(dirname "$0")/../common.sh"

dorami bundle --minimal --package nginx --folder "$example/site:/srv" -o nginx.root

# shellcheck disable=SC2016
dorami boot --add nginx.root -- sh -ec '
    get() { wget -q -O - "http://127.0.0.1:8000/$1"; }

    dorami run --root nginx.root --net nginx -e stderr -c /srv/nginx.conf &
    until get index.html 2>/dev/null; do kill -0 $!; sleep 0.2; done
    echo "$(for _ in $(seq 30); do get worker; done | sort -u | wc -l) workers answered."
    kill $! && wait $!'
