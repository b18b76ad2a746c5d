# shellcheck shell=dash disable=SC2016
# SPDX-License-Identifier: BSD-2-Clause
# shellcheck source=tests/programs/guest.sh
. /root/guest.sh

seq 200000 >numbers
subject xz -T2 -1 --block-size=256KiB <numbers >numbers.xz
md5sum <numbers.xz
native xz --robot --list $work/numbers.xz | awk '$1 == "file" { print "blocks: " $3 }'
subject xz -T2 -d <numbers.xz | cmp - numbers
echo restored
