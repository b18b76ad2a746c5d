#!/bin/bash
# SPDX-License-Identifier: BSD-2-Clause
# Builds the module whose sources are in a folder, for the guest's kernel.
# Usage: kbuild.sh LINUX FOLDER [VARIABLE=VALUE]...
set -euo pipefail

linux=$(realpath "$1")
folder=$(realpath "$2")
shift 2

# Debian's own Makefile for these headers names an absolute path and a compiler that the host may
# lack. BTF needs the kernel's debugging information.
kbuild() {
    MAKEFLAGS='' make -s -j "$(nproc)" -C "$1/build" -f "$(realpath "$1/source")/Makefile" M="$2" \
        CC=riscv64-linux-gnu-gcc CONFIG_DEBUG_INFO_BTF_MODULES= \
        KCPPFLAGS="-fmacro-prefix-map=$1/= -fmacro-prefix-map=$2/=" "${@:3}" modules
}

if [[ $linux$folder =~ ^[[:alnum:]_./+-]+$ ]]; then
    kbuild "$linux" "$folder" "$@"
    exit
fi

# Kbuild cannot work in a path with spaces or punctuation, so it gets a copy.
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
tar -c -C "$linux" --exclude=usr/lib/modules . | tar -x -C "$copy"
cp -R "$folder" "$copy/module"
kbuild "$copy" "$copy/module" "$@"
cp "$copy"/module/*.ko "$folder"
