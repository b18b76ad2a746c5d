#!/bin/bash
# SPDX-License-Identifier: BSD-2-Clause
# Checks the layout of C files. Releases of clang-format disagree, so only Debian 12's can fail.
# Usage: check-format.sh FILE...
set -euo pipefail

if command -v clang-format-14 >/dev/null; then
    clang-format-14 --dry-run --Werror "$@"
else
    echo "The layout is not checked: that takes clang-format 14, which Debian 12 has."
fi
