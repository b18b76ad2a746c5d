#!/bin/bash
# SPDX-License-Identifier: BSD-2-Clause
# shellcheck source=examples/common.sh
source "$(dirname "$0")/../common.sh"

dorami boot --add "$programs/counter" -- sh -ec '
    mkdir state
    for run in 1 2 3; do dorami run --dir state ./counter; done
    echo "With an argument it is another enclave, which cannot unseal the count:"
    ! dorami run --dir state ./counter other 2>&1'
