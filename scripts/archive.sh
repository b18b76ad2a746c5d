# shellcheck shell=bash
# SPDX-License-Identifier: BSD-2-Clause
# Downloads from other suites and architectures of Debian's archive. apt checks everything against
# Debian's keyring and keeps its state in $archive, so the machine's own sources stay as they are.

readonly keyring=/usr/share/keyrings/debian-archive-keyring.gpg
readonly archive=$PWD/apt
readonly downloads=$archive/downloads
archive_is_open=false

fail() {
    echo "$*" >&2
    exit 2
}

# Before the first `apt-get update` there is no label to tell Debian from other sources.
configured_mirror() {
    # shellcheck disable=SC2016 # apt expands the field itself
    local query=(apt-get indextargets --format '$(REPO_URI)' 'Component: main') release
    "${query[@]}" 'Origin: Debian' 'Label: Debian' | grep . && return
    for release in "$1" stable oldstable; do
        "${query[@]}" --no-release-info "Release: $release"
    done
}

write_apt_configuration() {
    cat >"$archive/apt.conf" <<END
Dir::Etc::sourcelist "$archive/sources.list";
Dir::Etc::sourceparts "$archive/empty";
Dir::Etc::preferences "$archive/status";
Dir::Etc::preferencesparts "$archive/empty";
Dir::State "$archive";
Dir::State::lists "$archive/lists";
Dir::State::status "$archive/status";
Dir::Cache "$archive";
Dir::Cache::pkgcache "pkgcache.bin";
#clear APT::Update::Pre-Invoke;
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
#clear APT::Architectures;
APT::Architectures { "$(dpkg --print-architecture)"; "riscv64"; };
APT::Default-Release "";
APT::Sandbox::User "$(id -un)";
Acquire::Languages "none";
Acquire::Retries "3";
END
}

archive_get() {
    apt-get -c "$archive/apt.conf" "$@"
}

archive_query() {
    apt-cache -c "$archive/apt.conf" "$@"
}

# apt warns of a suite that stands on two lines. Gives "TYPE SUITE ARCHITECTURE,...".
merge_sources() {
    printf '%s\n' "$@" | sort -u | awk '
        { key = $1 " " $3; list[key] = list[key] "," $2 }
        END { for (key in list) print key, substr(list[key], 2) }' | sort
}

# archive_open HOST_SUITE SOURCE...; a source is "TYPE ARCHITECTURE SUITE".
# Point releases remove files, so the lists are read afresh in each run that downloads.
archive_open() {
    ! $archive_is_open || return 0
    local mirror=${DEBIAN_MIRROR:-$(configured_mirror "$1" | sed -n 1p)}
    [[ $mirror ]] || fail "apt's sources name no Debian mirror. Set DEBIAN_MIRROR to one's URL."
    shift

    mkdir -p "$archive"/{empty,lists/partial,archives/partial}
    : >"$archive/status"
    write_apt_configuration
    merge_sources "$@" | while read -r type suite architectures; do
        echo "$type [arch=$architectures signed-by=$keyring] $mirror $suite main"
    done >"$archive/sources.list"
    archive_get update --error-on=any ||
        fail "Cannot read Debian's package lists. Check the network, or set DEBIAN_MIRROR."
    archive_is_open=true
}

# archive_download APT_ARGUMENT...: leaves those files in $downloads, and no others.
archive_download() {
    rm -rf "$downloads"
    mkdir "$downloads"
    (cd "$downloads" && archive_get "$@") ||
        fail "A download failed. Run make again, or set DEBIAN_MIRROR to another mirror."
}

# archive_depends PACKAGE: the names that it depends on, one a line.
archive_depends() {
    archive_query show --no-all-versions "$1" | sed -n 's/^Depends: //p' | tr , '\n' |
        awk '{ print $1 }'
}

# archive_closure PACKAGE/SUITE: all that it would bring to an empty machine, one NAME=VERSION a line.
archive_closure() {
    archive_get install --simulate --no-install-recommends --target-release "${1#*/}" "$1" |
        sed -n 's/^Inst \([^ ]*\) (\([^ ]*\) .*/\1=\2/p'
}

# archive_unpack FOLDER PACKAGE...: adds the packages' files to the folder.
archive_unpack() {
    local folder=$1 file
    shift
    archive_download download "$@"
    mkdir -p "$folder"
    for file in "$downloads"/*.deb; do
        dpkg-deb --fsys-tarfile "$file" | tar -x --touch --no-same-owner -C "$folder"
        dpkg-deb --show "$file" | tr '\t' ' ' >>fetched
    done
}

# archive_unpack_source FOLDER PACKAGE: the source, with Debian's patches applied.
archive_unpack_source() {
    archive_download source -qq --only-source --download-only "$2"
    rm -rf "$1"
    mkdir -p "$(dirname "$1")"
    # apt has checked these files against the signed lists.
    dpkg-source -q --no-check --no-copy -x "$downloads"/*.dsc "$1" >/dev/null
    echo "$2 source $(sed -n '/^Version: /{s///p;q}' "$downloads"/*.dsc)" >>fetched
}

# archive_unpack_upstream FOLDER PACKAGE: the authors' release, as Debian keeps it.
archive_unpack_upstream() {
    archive_download source -qq --only-source --download-only --tar-only "$2"
    local tarball=("$downloads"/*.orig.tar.*[z2])
    rm -rf "$1"
    mkdir -p "$1"
    tar -x --touch --no-same-owner --strip-components=1 -C "$1" -f "${tarball[0]}"
    basename "${tarball[0]%.orig.*}" | sed 's/_/ upstream /' >>fetched
}
