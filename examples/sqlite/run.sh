#!/bin/bash
# SPDX-License-Identifier: BSD-2-Clause
# shellcheck source=examples/common.sh
source "$(dirname "$0")/../common.sh"

# shellcheck disable=SC2016
dorami boot --add "$programs/sqlite" -- sh -ec '
    ./sqlite create people.db
    ./sqlite query people.db >outside
    dorami run --file people.db ./sqlite query people.db >inside
    head -n 4 inside
    cmp outside inside
    echo "All $(wc -l <inside) results equal those outside the enclave."'
