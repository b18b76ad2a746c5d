#!/bin/bash
# SPDX-License-Identifier: BSD-2-Clause
# Runs one fuzz target, and keeps what it learns for the next run.
# Usage: fuzz.sh FOLDER SECONDS
set -euo pipefail

folder=$1
mkdir -p "$folder/corpus"
echo "  FUZZ $folder for $2 s"
if "$folder/fuzzer" -max_total_time="$2" -timeout=30 -artifact_prefix="$folder/" \
    "$folder/corpus" "$folder/seeds" >"$folder/log" 2>&1; then
    echo "  FUZZ $folder: nothing found. $(tail -n 1 "$folder/log")"
else
    grep -v '^#[0-9]' "$folder/log" | tail -n 60 >&2
    echo "Give $folder/fuzzer the input named above to repeat the failure." >&2
    exit 1
fi
