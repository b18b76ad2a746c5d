# shellcheck shell=dash
# SPDX-License-Identifier: BSD-2-Clause
# shellcheck source=tests/programs/guest.sh
. /root/guest.sh

options="$options --dir $work"
seq 100000 >plain
subject age-keygen -o $work/key
recipient=$(native age-keygen -y $work/key)
subject age -r "$recipient" -o $work/sealed $work/plain
native age -d -i $work/key $work/sealed | cmp - plain
echo encrypted
native age -r "$recipient" <plain >for_subject
subject age -d -i $work/key <for_subject | cmp - plain
echo decrypted
