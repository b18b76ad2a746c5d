#!/bin/bash
# SPDX-License-Identifier: BSD-2-Clause
# This machine is the remote verifier, and the guest is the device.
# shellcheck source=examples/common.sh
source "$(dirname "$0")/../common.sh"
cp "$programs/attest" "$programs/attest-host" .

echo "The maker gives the device a key, and publishes its public half."
dorami keygen device.key >device.pub
dorami pack --device-key device.key -o device.bin >/dev/null

echo "The verifier sends a nonce, and the enclave answers."
head -c 32 /dev/urandom >nonce
dorami boot --image device.bin --add attest --add attest-host -- ./attest-host ./attest <nonce >report

# verify NONCE_FILE
verify() {
    { cat "$1" && printf 'made in an enclave'; } >expected
    dorami verify report --device-key device.pub --data-raw expected \
        --monitor "$(dorami measure --image device.bin)" --enclave "$(dorami measure ./attest)"
}

verify nonce
echo "The same report does not answer the next nonce."
head -c 32 /dev/urandom >next
! verify next
