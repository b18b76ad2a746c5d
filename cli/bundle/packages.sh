#!/bin/bash
# SPDX-License-Identifier: BSD-2-Clause
# Downloads packages with all that they depend on, and prints each file's path with a zero after it.
# Usage: packages.sh ARCHITECTURE essential|minimal PACKAGE...
set -euo pipefail
shopt -s inherit_errexit
export LC_ALL=C

readonly guest_suite=trixie architecture=$1 base=$2
shift 2
tools=$(dirname "$(realpath "$0")")

refuse() {
    echo "dorami bundle: $*" >&2
    exit 2
}

tell() {
    [[ ! -t 2 ]] || echo "$*" >&2
}

command -v apt-get >/dev/null ||
    refuse "--package needs apt, which this machine lacks; use --folder or --tar"
[[ ${XDG_CACHE_HOME:-} == /* || ${HOME:-} == /* ]] ||
    refuse "downloads need a folder; set HOME or XDG_CACHE_HOME"
[[ ${XDG_CACHE_HOME:-} == /* ]] || XDG_CACHE_HOME=$HOME/.cache
readonly cache=$XDG_CACHE_HOME/dorami/$architecture
# apt's configuration has no way to quote these.
[[ $cache != *[\"$'\n']* ]] || refuse "apt cannot use the folder $cache; set XDG_CACHE_HOME"

# A package in a file replaces the archive's package of that name.
declare -A file_of
requests=()
for request; do
    if [[ $request == *.deb ]]; then
        request=$(realpath -- "$request")
        name=$(dpkg-deb --field "$request" Package) || refuse "$request is not a Debian package"
        [[ $(dpkg-deb --field "$request" Architecture) =~ ^(all|$architecture)$ ]] ||
            refuse "$request is for another architecture; build it for $architecture"
        file_of[$name]=$request
    fi
    requests+=("$request")
done

{ mkdir -p "$cache/files" && cd "$cache" && exec {lock}>lock; } 2>/dev/null ||
    refuse "cannot write to $cache; set XDG_CACHE_HOME to a folder of yours"
flock "$lock"

# shellcheck source=scripts/archive.sh
. "$tools/archive.sh"
[[ -r $keyring ]] || refuse "--package needs Debian's keys; install debian-archive-keyring"

# This machine's own preferences must not change which packages are chosen.
archive_get() {
    apt-get -c "$archive/apt.conf" -qq -o APT::Architecture="$architecture" \
        -o APT::Install-Recommends=false -o APT::Install-Suggests=false -o APT::Solver=internal \
        -o APT::Cmd::Pattern-Only=true "$@"
}
fail() {
    refuse "$*"
}
tell "Reading Debian's list of packages for $architecture"
archive_open "$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)" "deb $architecture $guest_suite" >&2

# apt counts itself as essential. Of the two awks, mawk is the one that Debian installs.
[[ $base == minimal ]] || requests+=('?essential !?exact-name(apt)' mawk)
plan=$(archive_get install --simulate -- "${requests[@]}") ||
    refuse "apt cannot choose these packages; check their names in Debian 13 for $architecture"

wanted=()
files=()
while read -r name version kind; do
    if [[ ${file_of[$name]:-} ]]; then
        files+=("${file_of[$name]}")
    else
        wanted+=("$name=$version")
        files+=("$cache/files/${name}_${version//:/%3a}_$kind.deb")
    fi
done < <(sed -n 's/^Inst \([^ ]*\) (\([^ ]*\) .*\[\([a-z0-9]*\)\]).*/\1 \2 \3/p' <<<"$plan" | sort)

# apt checks a file that is there already against the signed list, and keeps it if it matches.
if ((${#wanted[@]})); then
    tell "Fetching ${#wanted[@]} packages, where $cache lacks them"
    (cd files && archive_get download -- "${wanted[@]}" >&2) ||
        refuse "a download failed; try again, or set DEBIAN_MIRROR to another mirror"
fi
printf '%s\0' "${files[@]}"
