/* SPDX-License-Identifier: BSD-2-Clause */
/* The seeds are good reports. Whatever is accepted must say what they say. */
#include <stdlib.h>
#include <string.h>

#include "tests/attestation/seeds.h"
#include "tests/fuzz/fuzz.h"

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
