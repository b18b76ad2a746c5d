# shellcheck shell=dash disable=SC2016
# SPDX-License-Identifier: BSD-2-Clause
# shellcheck source=tests/programs/guest.sh
. /root/guest.sh

options="$options --dir $work"
for folder in 1 2 3 4 5; do
    mkdir $folder
    for file in 1 2 3 4 5 6 7 8; do seq $((folder * file * 100)) >$folder/$file.txt; done
done
echo 5/ >.ignore
subject rg -j4 --count '^1.*99$' $work | sort | md5sum
subject rg --mmap --pcre2 '^(31)(?=99)' $work
subject rg -j4 --files-with-matches '^class JSONDecoder' \
    /usr/lib/python3.13/json /usr/lib/python3.13/email
