#!/bin/bash
# SPDX-License-Identifier: BSD-2-Clause
# Makes a Debian package of what install.sh installs. It needs no privileges.
# Usage: deb.sh PACKAGE VERSION DATA_FILE...
# DEB_COMPRESSION may name another compressor of dpkg-deb, or none.
set -euo pipefail
shopt -s inherit_errexit
umask 022

readonly package=$1 version=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
readonly root=$work/debian/dorami

# dpkg-shlibdeps insists on a source package's layout.
needed_libraries() (
    cd "$work"
    echo "Source: dorami" >debian/control
    dpkg-shlibdeps -O --warnings=0 "$root"/usr/{bin/dorami,lib/dorami/deps/qemu-system-riscv64} |
        sed 's/^shlibs:Depends=//'
)

echo "  DEB $package"
DESTDIR=$root PREFIX=/usr packaging/install.sh install "${@:2}" >/dev/null
gzip -9n "$root/usr/share/man/man1/dorami.1"
mkdir "$root/DEBIAN"
(cd "$root" && find usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums)
depends=$(needed_libraries)
cat - packaging/control >"$root/DEBIAN/control" <<END
Package: dorami
Version: $version
Architecture: $(dpkg --print-architecture)
Installed-Size: $(du -sk --apparent-size "$root/usr" | cut -f1)
Depends: $depends, apt, debian-archive-keyring
END
dpkg-deb --root-owner-group -Z"${DEB_COMPRESSION:-xz}" -z1 --build "$root" "$package.tmp" >/dev/null
mv "$package.tmp" "$package"
