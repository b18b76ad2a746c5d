#!/bin/sh
# Shows a hostile firmware reading an enclave's secret when unconfined, and failing under DORAMI.
# Usage: demo.sh BUILD_FOLDER, once make has built $(CONTAINMENT_DEMO).
set -eu

build=$1
files=$build/tests/containment
load_access_fault=5

# Sets $address, $secret, $cause and $value from what the payload reports.
spy_with() {
    console=$("$build/bin/dorami" boot --harts 1 --memory 256M --timeout 60 --image "$files/$1" \
        --kernel "$files/spied_on.elf" 2>&1) || fail "$console"
    read -r address secret cause value <<END
$(echo "$console" | tr -d '\r' | sed -En 's/^@ (secret|read) = (.*) ;$/\2/p' | tr '\n' ' ')
END
}

fail() {
    echo "demo.sh: $1" >&2
    exit 1
}

spy_with spy-unconfined.bin
[ "$cause $value" = "0 $secret" ] || fail "the unconfined firmware did not get the secret"
echo "An enclave keeps a secret at 0x$address, and a hostile firmware goes for it."
echo "  unconfined:   the firmware reads 0x$value, the secret"

spy_with spy.bin
[ "$cause $value" = "$load_access_fault $address" ] || fail "the firmware was not stopped"
echo "  under DORAMI: the same firmware gets a load access fault at 0x$value"
