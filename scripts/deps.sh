#!/bin/bash
# SPDX-License-Identifier: BSD-2-Clause
# Fills a folder with the emulator, firmware, kernel, guest libraries and sources that it lacks.
# Usage: deps.sh FOLDER [provers]. With that word, it fetches the provers instead.
set -euo pipefail
shopt -s inherit_errexit

scripts=$(dirname "$(realpath "$0")")
mkdir -p "$1/versions"
cd "$1"
# shellcheck source=scripts/archive.sh
. "$scripts/archive.sh"

readonly qemu_11_suite=trixie-backports qemu_11_base=trixie
readonly guest_suite=trixie
readonly guest_packages=(busybox-static gcc-14-base libatomic1 libc6 libgcc-s1 libsodium-dev
    libsqlite3-dev libstdc++6 musl musl-dev zlib1g-dev)
readonly guest_modules=(virtio_mmio failover net_failover virtio_net netfs 9pnet 9pnet_virtio 9p)

# The suite whose QEMU and kbuild tools are new enough, yet run with this host's libraries.
choose_suites() {
    host_suite=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
    case $host_suite in
    bookworm) tool_suite=bookworm-backports ;;
    trixie) tool_suite=trixie ;;
    *) fail "The build needs Debian 12 or 13, and this is '$host_suite'. Use a container of one." ;;
    esac
    host_architecture=$(dpkg --print-architecture)
}

# provide NAME COMMAND...: the record of versions is written last, and marks the part as whole.
provide() {
    local name=$1
    shift
    [[ ! -e versions/$name ]] || return 0
    archive_open "$host_suite" "deb riscv64 $guest_suite" "deb-src riscv64 $guest_suite" \
        "deb $host_architecture $tool_suite" "deb $host_architecture bookworm-backports" \
        "deb $host_architecture $qemu_11_suite" "deb $host_architecture $qemu_11_base"
    echo "Fetching $name"
    rm -rf fetched unpacked
    "$@"
    rm -rf unpacked "$downloads"
    mv fetched "versions/$name"
}

# keep_licence NAME FILE: for the parts that `make install` passes on.
keep_licence() {
    install -D -m 644 "$2" "licences/$1"
}

fetch_qemu() {
    local package=qemu-system-riscv:$host_architecture/$tool_suite
    archive_unpack unpacked "$package" "qemu-system-common:$host_architecture/$tool_suite"
    mv unpacked/usr/bin/qemu-system-riscv64 .
    # With this folder beside it, QEMU ignores the modules and data of any installed QEMU.
    mkdir -p qemu-bundle
    keep_licence qemu unpacked/usr/share/doc/qemu-system-common/copyright
    archive_depends "$package" | grep -E '^z?lib' >qemu-libraries.txt
}

# bring_libraries PROGRAM FOLDER LOADER: for a program that needs newer ones than Debian 12 has.
bring_libraries() {
    local libraries library
    libraries=unpacked/usr/lib/$(dpkg-architecture --query DEB_HOST_MULTIARCH)
    cp "$libraries"/ld-linux*.so.* "$3"
    "$3" --inhibit-cache --library-path "$libraries:unpacked/usr/lib" --list "$1" |
        awk '$1 ~ /^lib/ { print $3 }' | while read -r library; do
        cp "$library" "$2"
    done
}

fetch_qemu_11() {
    local package=qemu-system-riscv:$host_architecture/$qemu_11_suite packages
    packages=$(archive_closure "$package" | grep -E '^(z?lib|gcc-.*-base=|qemu-system-common=)')
    # shellcheck disable=SC2086 # one word a package
    archive_unpack unpacked "$package" $packages

    rm -rf qemu-11
    mkdir -p qemu-11/qemu-bundle
    mv unpacked/usr/bin/qemu-system-riscv64 qemu-11/qemu-bundle/emulator
    bring_libraries qemu-11/qemu-bundle/emulator qemu-11/qemu-bundle qemu-11/qemu-loader
    install -m 755 "$scripts/qemu-11.sh" qemu-11/qemu-system-riscv64
    (cd unpacked/usr/share/doc && tail -n +1 ./*/copyright) >unpacked/copyright
    keep_licence qemu-11 unpacked/copyright
}

# CBMC 6 and its SAT solver. Debian 12 has neither.
fetch_provers() {
    local name packages=()
    for name in cbmc kissat libc6 libgcc-s1 libstdc++6 minisat zlib1g; do
        packages+=("$name:$host_architecture/$qemu_11_base")
    done
    archive_unpack unpacked "${packages[@]}"
    rm -rf provers
    mkdir -p provers/lib
    for name in cbmc goto-cc goto-instrument kissat; do
        mv "unpacked/usr/bin/$name" provers/lib
        bring_libraries "provers/lib/$name" provers/lib provers/lib/loader
        install -m 755 "$scripts/prover.sh" "provers/$name"
    done
}

# fetch_opensbi FOLDER SUITE
fetch_opensbi() {
    archive_unpack unpacked "opensbi/$2"
    mkdir -p "$1"
    mv unpacked/usr/lib/riscv64-linux-gnu/opensbi/generic/fw_dynamic.{elf,bin} "$1"
    keep_licence opensbi unpacked/usr/share/doc/opensbi/copyright
}

# fetch_fw_jump: for the tests of what `dorami pack` makes of it.
fetch_fw_jump() {
    local suite
    mkdir -p fw_jump
    for suite in "$guest_suite" bookworm-backports; do
        archive_unpack unpacked "opensbi/$suite"
        mv unpacked/usr/lib/riscv64-linux-gnu/opensbi/generic/fw_jump.elf "fw_jump/$suite.elf"
    done
}

# kbuild_package RELEASE: tools of the same stable series, built for the host.
kbuild_package() {
    local series pattern
    series=$(cut -d. -f1,2 <<<"$1")
    pattern="?name(^linux-kbuild-${series}[.]) ?architecture($host_architecture)"
    archive_query show "$pattern ?codename(^$tool_suite$)" | sed -n 's/^Package: //p' |
        sort -V | tail -n 1 | grep . || fail "$tool_suite has no kbuild tools for Linux $series."
}

fetch_linux() {
    local image release kbuild module
    image=$(archive_depends linux-image-riscv64:riscv64 | grep '^linux-image-')
    release=${image#linux-image-}
    kbuild=$(kbuild_package "$release")
    rm -rf linux modules
    archive_unpack linux "$image:riscv64" "linux-headers-$release:riscv64" \
        "linux-headers-${release%-riscv64}-common/$guest_suite" "$kbuild:$host_architecture"
    mv "linux/boot/vmlinux-$release" Image
    keep_licence linux "linux/usr/share/doc/$image/copyright"

    ln -s "usr/src/linux-headers-$release" linux/build
    ln -s "usr/src/linux-headers-${release%-riscv64}-common" linux/source
    ln -s "usr/lib/modules/$release" linux/modules
    ln -sfr "linux/usr/lib/$kbuild"/{scripts,tools} linux/build
    ln -sfr "linux/usr/lib/$kbuild"/{scripts,tools} linux/source
    echo "$release" >linux/release

    mkdir modules
    for module in "${guest_modules[@]}"; do
        xz -dc "$(find linux/modules/ -name "$module.ko.xz")" >"modules/$module.ko"
    done
}

choose_suites
if [[ ${2-} == provers ]]; then
    provide provers fetch_provers
    exit
fi
provide qemu fetch_qemu
"$scripts/host-packages.sh" "$scripts/packages/build.txt" qemu-libraries.txt
provide qemu-11 fetch_qemu_11
provide opensbi fetch_opensbi . "$guest_suite"
provide opensbi-1.5.1 fetch_opensbi opensbi-1.5.1 bookworm-backports
provide opensbi-fw-jump fetch_fw_jump
provide libsodium archive_unpack_source src/libsodium libsodium
provide dtc archive_unpack_upstream src/dtc device-tree-compiler
provide lighttpd archive_unpack_source src/lighttpd lighttpd
provide erofs-utils archive_unpack_source src/erofs-utils erofs-utils
provide linux fetch_linux
for package in "${guest_packages[@]}"; do
    provide "$package" archive_unpack riscv64 "$package:riscv64"
done

keep_licence busybox riscv64/usr/share/doc/busybox-static/copyright
keep_licence erofs-utils src/erofs-utils/debian/copyright
keep_licence gcc riscv64/usr/share/doc/gcc-14-base/copyright
keep_licence glibc riscv64/usr/share/doc/libc6/copyright
keep_licence GPL-2 /usr/share/common-licenses/GPL-2
keep_licence GPL-3 /usr/share/common-licenses/GPL-3
keep_licence LGPL-2.1 /usr/share/common-licenses/LGPL-2.1
keep_licence libfdt src/dtc/BSD-2-Clause
keep_licence libsodium src/libsodium/LICENSE
