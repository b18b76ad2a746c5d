#!/bin/bash
# SPDX-License-Identifier: BSD-2-Clause
# Runs clang-tidy on each source with the flags that make would compile it with.
# Usage: tidy.sh SOURCE...
set -euo pipefail

database=$(mktemp -d)
trap 'rm -rf "$database"' EXIT

MAKEFLAGS='' make --jobs=1 --dry-run --always-make --old-file=build/deps/ready test-products |
    /usr/bin/python3 scripts/compile_commands.py "$@" >"$database/compile_commands.json"
printf '%s\n' "$@" | xargs --max-procs="$(nproc)" --max-args=4 clang-tidy --quiet -p "$database" \
    2> >(grep -v '^[0-9].* generated\.$' >&2)
