#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Starts QEMU 11 on the libraries that deps.sh put beside this script, whatever the host has.
# QEMU takes the loader for itself. With qemu-bundle beside that, it ignores any installed QEMU.
here=$(dirname "$(realpath "$0")")
# The loader expands $ORIGIN, so a colon in the path does not split the list.
# shellcheck disable=SC2016
exec "$here/qemu-loader" --inhibit-cache --library-path '$ORIGIN' --argv0 "$0" \
    "$here/qemu-bundle/emulator" "$@"
