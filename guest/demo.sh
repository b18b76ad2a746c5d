#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# The guest's part of `make run`. It needs hello and dorami-probe.{sh,ko} in its folder.
set -eu

echo
echo "== 3. Linux is up on stock OpenSBI, confined"
echo "$(uname -srm) on $(nproc) harts"
dmesg | sed -n 's/^\[.*\] \(SBI \(specification\|implementation\).*\)/\1/p'

echo
echo "== 4. An unmodified program runs in an enclave"
echo '$ dorami run ./hello'
dorami run ./hello

echo
echo "== 5. Linux cannot read a live enclave"
# The enclave has run when the first line comes back, and lives until its input is closed.
mkfifo input output
dorami run --memory 8M /bin/busybox cat <input >output &
exec 3>input 4<output
echo "a secret" >&3
read -r _ <&4
./dorami-probe.sh $!
exec 3>&-
wait $!
