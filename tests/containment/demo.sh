#!/bin/sh
# Shows a hostile firmware, or a device, reading an enclave's secret, and failing once guarded.
# Usage: demo.sh BUILD_FOLDER firmware|device, once make has built $(CONTAINMENT_DEMO).
set -eu

build=$1
files=$build/tests/containment
load_access_fault=5

# spy_with IMAGE PAYLOAD: sets $address, $secret, $cause and $value from what the payload reports.
spy_with() {
    console=$("$build/bin/dorami" boot --harts 1 --memory 256M --timeout 60 --image "$files/$1" \
        --device edu,addr=5,dma_mask=0xffffffffffffffff --kernel "$files/$2" 2>&1) ||
        fail "$console"
    read -r address secret cause value <<END
$(echo "$console" | tr -d '\r' | sed -En 's/^@ (secret|read) = (.*) ;$/\2/p' | tr '\n' ' ')
END
}

fail() {
    echo "demo.sh: $1" >&2
    exit 1
}

show_firmware() {
    spy_with spy-unconfined.bin spied_on.elf
    [ "$cause $value" = "0 $secret" ] || fail "the unconfined firmware did not get the secret"
    echo "An enclave keeps a secret at 0x$address, and a hostile firmware goes for it."
    echo "  unconfined:   the firmware reads 0x$value, the secret"

    spy_with spy.bin spied_on.elf
    [ "$cause $value" = "$load_access_fault $address" ] || fail "the firmware was not stopped"
    echo "  under DORAMI: the same firmware gets a load access fault at 0x$value"
}

show_device() {
    spy_with spy.bin copied_out.elf
    [ "$value" = "$secret" ] || fail "the unguarded device did not get the secret"
    echo "An enclave keeps a secret, and the host has a PCI device copy it out."
    echo "  by default:       the device brings 0x$value, the secret"

    spy_with spy-guarded.bin copied_out.elf
    [ "${value:-$secret}" != "$secret" ] || fail "the device was not stopped"
    echo "  with --guard-dma: the same device brings 0x$value"
}

if [ "$2" = firmware ]; then show_firmware; else show_device; fi
