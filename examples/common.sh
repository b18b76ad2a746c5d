# shellcheck shell=bash disable=SC2034
# SPDX-License-Identifier: BSD-2-Clause
# What each run.sh starts with: the built command on the PATH, and an empty folder to work in.
set -euo pipefail

example=$(cd "$(dirname "$0")" && pwd)
build=$(cd "$example/../../build" && pwd)
programs=$build/examples
PATH=$build/bin:$PATH

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
