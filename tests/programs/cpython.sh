# shellcheck shell=dash disable=SC2016,SC2153
# SPDX-License-Identifier: BSD-2-Clause
# Runs the cases of $MODULE that /root/wanted names, or all if it is empty, and prints the reports.
# After a case that crashes or hangs, a new process goes on with the rest.
# shellcheck source=tests/programs/guest.sh
. /root/guest.sh

options="--memory 512M --net"
# test_print_exception_gh_102056 alone takes minutes, natively too.
readonly silent_seconds_max=900
driver=$(cat /root/cpython_cases.py)

cp /root/wanted left
[ -s left ] || subject python3 -c "$driver" "$MODULE" | awk '$2 == "listed" { print $3 }' >left

while [ -s left ]; do
    : >log
    # A job in the background starts with SIGINT and SIGQUIT ignored, so the watchdog is that job.
    sh -c 'while sleep 5 && [ $(($(date +%s) - $(stat -c %Y log))) -lt $0 ]; do :; done
           echo "@@ silent" >>log; kill -KILL "$(cat pid)"' $silent_seconds_max &
    # shellcheck disable=SC2046
    (read -r pid _ </proc/self/stat && echo "$pid" >pid &&
        become python3 -c "$driver" "$MODULE" $(cat left)) >>log 2>&1 </dev/null ||
        echo "exit $?" >>log
    kill $! 2>/dev/null || true
    cat log
    echo "@@ ended"
    awk '$1 == "@@" && $2 == "started" { print $3 }' log >started
    [ -s started ] || break
    grep -vxFf started left >rest || true
    mv rest left
done
