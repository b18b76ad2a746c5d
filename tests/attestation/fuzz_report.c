/* SPDX-License-Identifier: BSD-2-Clause */
/* The seeds are good reports. Whatever is accepted must say what they say. */
#include <stdlib.h>
#include <string.h>

#include <dorami/verify.h>

#include "lib/ed25519.h"
#include "lib/sha3.h"
#include "tests/fuzz/fuzz.h"

static const struct dorami_expected *seeds_values(void)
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

static bool is_a_seeds_claim(const struct dorami_claims *claims)
{
    return claims->data_size == 16 && memcmp(claims->data, "defghijklmnopqrs", 16) == 0 &&
           claims->memory_size == (claims->keystone_format ? 0 : 64 << 20) && !claims->debug &&
           !claims->host_nonce && claims->development_key;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct dorami_claims claims;
    unsigned mismatches = dorami_verify(&claims, data, size, seeds_values());

    if (claims.data_size > sizeof(claims.data) || (!mismatches && !is_a_seeds_claim(&claims)))
        abort();
    return 0;
}
