#!/bin/bash
# SPDX-License-Identifier: BSD-2-Clause
# Builds U-Boot and its SPL for QEMU from Debian's source package; no binary package has that SPL.
# Usage: build-u-boot.sh FOLDER
set -euo pipefail
shopt -s inherit_errexit

scripts=$(dirname "$(realpath "$0")")/../../scripts
rm -rf "$1"
mkdir -p "$1"
cd "$1"
# shellcheck source=scripts/archive.sh
. "$scripts/archive.sh"

# The test assembles the FIT itself, so U-Boot's Python tools are not needed.
u_boot_make() {
    env -u MAKEFLAGS make -s -j"$(nproc)" -C source CROSS_COMPILE=riscv64-linux-gnu- NO_PYTHON=1 "$@"
}

archive_open "$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)" "deb-src riscv64 trixie"
archive_unpack_upstream source u-boot
echo "Building U-Boot, which takes a minute or two"
u_boot_make qemu-riscv64_spl_defconfig
# shellcheck disable=SC2016 # U-Boot expands the variable; the address is that in boot_chain.py
source/scripts/config --file source/.config --disable TOOLS_MKEFICAPSULE --set-val BOOTDELAY 0 \
    --set-str BOOTCOMMAND 'booti 0x86000000 - ${fdtcontroladdr}'
u_boot_make olddefconfig
u_boot_make spl/u-boot-spl.bin u-boot-nodtb.bin
mv source/spl/u-boot-spl.bin source/u-boot-nodtb.bin source/tools/mkimage .
rm -rf source "$archive"
mv fetched version
