#!/bin/bash
# SPDX-License-Identifier: BSD-2-Clause
# Installs the host's packages that are named in the given lists and are missing.
# Usage: host-packages.sh LIST...
set -euo pipefail

is_installed() {
    dpkg-query --show --showformat='${Architecture} ${db:Status-Status}\n' "$1" 2>/dev/null |
        grep -xE "(all|$host_architecture) installed" >/dev/null
}

as_root() {
    if ((EUID == 0)); then
        "$@"
    else
        sudo "$@"
    fi
}

apt_get() {
    as_root env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=600 "$@"
}

host_architecture=$(dpkg --print-architecture)
names=$(sed '/^#/d' "$@" | sort -u)
missing=()
for name in $names; do
    is_installed "$name" || missing+=("$name")
done
((${#missing[@]})) || exit 0

if ((EUID == 0)); then
    echo "Installing missing packages: ${missing[*]}"
elif command -v sudo >/dev/null; then
    echo "Installing missing packages through sudo: ${missing[*]}"
else
    echo "Packages are missing and there is no sudo. As root, run:" >&2
    echo "  apt-get update && apt-get install --no-install-recommends ${missing[*]}" >&2
    exit 2
fi

# dpkg leaves its journal behind when it is interrupted, and apt then refuses to work.
if compgen -G '/var/lib/dpkg/updates/[0-9]*' >/dev/null; then
    as_root dpkg --configure --pending || true
fi
# One unreachable third-party source should not stop an installation that does not need it.
apt_get update || echo "Going on with the package lists that could be read." >&2
apt_get install --yes --no-install-recommends --no-remove "${missing[@]}"
