#!/bin/bash
# SPDX-License-Identifier: BSD-2-Clause
# Turns a tar archive of Python sources into one of their byte code. That is the same on every
# architecture, so Debian's Python of the same release for this machine can do the work.
# Usage: byte-code.sh PYTHON <SOURCES >BYTE_CODE, where PYTHON is a name like python3.13
set -euo pipefail
shopt -s inherit_errexit
export LC_ALL=C
unset TAR_OPTIONS

readonly python=$1
packages=$(dirname "$(realpath "$0")")/packages.sh
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir sources system

tar -x --no-same-owner -C sources
"$packages" "$(dpkg --print-architecture)" minimal "$python-minimal" >files
while read -rd '' file; do
    dpkg-deb --fsys-tarfile "$file" | tar -x --no-same-owner -C system
done <files

# It runs on its own C library, which may be newer than this machine's.
libraries=$(dirname "$(find system/usr/lib -name libc.so.6)")
loader=$(find "$libraries" -maxdepth 1 -type f -name 'ld*.so*')
compile() {
    env -i PYTHONHASHSEED=0 PYTHONHOME="$work/system/usr" "$loader" --library-path "$libraries" \
        "system/usr/bin/$python" -B -P -S -X utf8 -W ignore -m compileall -qq \
        --invalidation-mode unchecked-hash "$@"
}

[[ ! -t 2 ]] || echo "Compiling Python's modules" >&2
compile --help >/dev/null
# A file that does not compile gives status 1, and gets no byte code.
compile -s sources -p / sources >/dev/null || (($? == 1))
cd sources
find . -name '*.pyc' -print0 | tar -c --null -T -
