#!/bin/bash
# SPDX-License-Identifier: BSD-2-Clause
# Prints the man page. Its text is the command's own help, so the two cannot differ.
# Usage: manual.sh DORAMI
set -euo pipefail

dorami=$1

section() {
    printf '.SH "%s"\n.EX\n' "$1"
    shift
    "$dorami" "$@" --help | sed -e 's/\\/\\e/g' -e 's/-/\\-/g' -e "s/'/\\\\(aq/g" -e 's/^\./\\\&./' \
        -e 's/^[A-Z][a-z ]*:/\\fB&\\fR/'
    echo .EE
}

printf '.TH DORAMI 1 "" "%s" "User Commands"\n' "$("$dorami" --version)"
printf '.SH NAME\ndorami \\- confine RISC-V firmware and run programs in enclaves\n'
section DESCRIPTION
for command in $("$dorami" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p'); do
    section "DORAMI ${command^^}" "$command"
done
printf '.SH "SEE ALSO"\nThe manual in share/doc/dorami, beside this page; start with README.md.\n'
