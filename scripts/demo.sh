#!/bin/bash
# SPDX-License-Identifier: BSD-2-Clause
# `make run`: a tour from the vendor's firmware to an enclave. Any step that goes wrong ends it.
# Usage: demo.sh BUILD_FOLDER
set -euo pipefail

build=$1
dorami=$build/bin/dorami
console=$(mktemp)
trap 'rm -f "$console"' EXIT

echo
echo "== 1. The scanner refuses Debian's OpenSBI as it comes, and accepts it once packed"
{ "$dorami" scan "$build/deps/fw_dynamic.elf" || (($? == 1)); } | tail -n 1
"$dorami" scan "$build/dorami.bin"

echo
echo "== 2. At boot the loader scans it again, and gives it a compartment"
status=0
report=$("$dorami" boot --console --append quiet --add guest/demo.sh --add "$build/examples/hello" \
    --add "$build/guest/dorami-probe.sh" --add "$build/guest/dorami-probe.ko" \
    -- ./demo.sh </dev/null 2>"$console") || status=$?
if ((status != 0)); then
    cat "$console" - <<<"$report" >&2
    exit $status
fi
tr -d '\r' <"$console" | grep -E '^(dorami: |OpenSBI v)'
echo "$report"

echo
echo "== 6. Nor can the firmware"
tests/containment/demo.sh "$build" firmware

echo
echo "== 7. Nor can a device, behind the IOMMU"
tests/containment/demo.sh "$build" device

echo
echo "Next: $dorami boot --add PROGRAM -- dorami run ./PROGRAM"
