#!/bin/bash
# SPDX-License-Identifier: BSD-2-Clause
# shellcheck source=examples/common.sh
source "$(dirname "$0")/../common.sh"

dorami boot --add "$programs/hello" -- dorami run ./hello
