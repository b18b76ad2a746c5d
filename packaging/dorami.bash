# shellcheck shell=bash
# SPDX-License-Identifier: BSD-2-Clause
# bash completion for dorami. Commands and options are read from its help.

_dorami_words() {
    local dorami=$1 current=$2 previous=$3
    if ((COMP_CWORD == 1)) || [[ ${COMP_WORDS[1]} == help ]]; then
        "$dorami" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p'
        echo --help --version
    elif [[ " ${COMP_WORDS[*]:1:COMP_CWORD-1} " == *" -- "* ]]; then
        return
    elif [[ $previous == --machine ]]; then
        echo virt sifive_u k230
    elif [[ $previous == --package && $current != [./~]* && $current ]]; then
        # This machine's names are nearly those of the guest's Debian.
        apt-cache --no-generate pkgnames "$current"
    elif [[ $current == -* ]]; then
        "$dorami" "${COMP_WORDS[1]}" --help | sed -n 's/^  \(-., \)\?\(--[a-z0-9-]*\).*/\2/p'
        echo --help
    fi
}

_dorami() {
    local words
    words=$(_dorami_words "${1/#\~\//$HOME/}" "$2" "$3" 2>/dev/null)
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
}

# Where there is nothing to offer, bash completes file names.
complete -o default -F _dorami dorami
