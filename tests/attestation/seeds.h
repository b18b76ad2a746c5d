/* SPDX-License-Identifier: BSD-2-Clause */
/* What a verifier expects of the fuzzers' seeds; see reference_report.py. */
#ifndef TESTS_ATTESTATION_SEEDS_H
#define TESTS_ATTESTATION_SEEDS_H

#include <string.h>

#include <dorami/verify.h>

#include "lib/crypto/ed25519.h"
#include "lib/crypto/sha3.h"

static inline const struct dorami_expected *seeds_values(void)
{
    static struct dorami_expected expected;
    struct ed25519_key device;

    if (!expected.allow) {
        ed25519_key_from_seed(&device, (const uint8_t[32]){0});
        memcpy(expected.device_key, device.public_key, sizeof(device.public_key));
        sha3_digest(expected.monitor, "monitor", strlen("monitor"));
        sha3_digest(expected.enclave, "enclave", strlen("enclave"));
        expected.allow = DORAMI_ALLOW_ANY_DATA | DORAMI_ALLOW_DEBUG | DORAMI_ALLOW_HOST_NONCE;
    }
    return &expected;
}

#endif
