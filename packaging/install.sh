#!/bin/bash
# SPDX-License-Identifier: BSD-2-Clause
# Copies what was built to $DESTDIR$PREFIX, or removes it from there.
# Usage: install.sh install|uninstall VERSION DATA_FILE...
set -euo pipefail
shopt -s nullglob
umask 022

readonly action=$1 version=$2
shift 2

# The shell leaves the tilde of PREFIX=~/x alone in some modes.
PREFIX=${PREFIX/#\~/$HOME}
if [[ $PREFIX != /* ]]; then
    echo "PREFIX is '$PREFIX'; give a path that starts with /." >&2
    exit 2
fi
readonly root=${DESTDIR:-}${PREFIX%/}
readonly documents=share/doc/dorami

# put SOURCE PATH: PATH counts from the prefix.
put() {
    if [[ $action == uninstall ]]; then
        rm -f "$root/$2"
    elif [[ -x $1 && $1 != *.elf && $1 != *.bin && $1 != *.ko ]]; then
        install -D -m 755 "$1" "$root/$2"
    else
        install -D -m 644 "$1" "$root/$2"
    fi
}

# put_all FOLDER SOURCE...
put_all() {
    local source
    for source in "${@:2}"; do
        put "$source" "$1/${source##*/}"
    done
}

# put_library ARCHIVE FOLDER. pkg-config wants a space escaped.
put_library() {
    local text prefix=${PREFIX%/}
    text=$(<sdk/dorami.pc.in)
    text=${text//@VERSION@/"$version"}
    text=${text//@PREFIX@/"${prefix// /\\ }"}
    text=${text//@LIBDIR@/"\${prefix}/$2"}
    put <(printf '%s\n' "$text") "$2/pkgconfig/dorami.pc"
    put_all "$2" "$1"
}

if [[ $action == install ]] && ! { mkdir -p "$root/bin" 2>/dev/null && [[ -w $root/bin ]]; }; then
    echo "Cannot write to $root. Use sudo, or name a folder of yours: PREFIX=\$HOME/.local" >&2
    exit 2
fi

put build/bin/dorami bin/dorami
for file in "$@"; do
    put "$file" "lib/dorami/${file#build/}"
done
put_library build/lib/libdorami.a lib
put_library build/guest/libdorami.a lib/riscv64-linux-gnu
put_all include/dorami include/dorami/*.h
put_all "src/dorami-$version" "build/dkms/dorami-$version"/{Kbuild,dkms.conf,*.[ch]}
put_all "src/dorami-$version/dorami" "build/dkms/dorami-$version"/dorami/*.h
put build/dorami.1 share/man/man1/dorami.1
put packaging/dorami.bash share/bash-completion/completions/dorami
put_all $documents README.md
put_all $documents/docs docs/*.*
put LICENSE $documents/copyright
put_all $documents/third-party build/deps/licences/*
put <(sort build/deps/versions/*) $documents/third-party/versions

if [[ $action == install ]]; then
    mkdir -p "$root/lib/dorami/deps/qemu-bundle"
    echo "  INSTALL $root"
else
    for folder in lib/dorami include/dorami "src/dorami-$version" $documents; do
        [[ ! -d $root/$folder ]] || find "$root/$folder" -type d -empty -delete
    done
fi
