#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Starts the prover of this script's name on the libraries that deps.sh put beside it.
here=$(dirname "$(realpath "$0")")
# shellcheck disable=SC2016 # the loader expands it
exec "$here/lib/loader" --inhibit-cache --library-path '$ORIGIN' "$here/lib/$(basename "$0")" "$@"
