/* SPDX-License-Identifier: BSD-2-Clause */
/* The seeds are one good certificate. Whatever is accepted must have its key and its name. */
#include <stdlib.h>
#include <string.h>

#include "tests/attestation/seeds.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct dorami_identity nobody = {.name = "nobody"};
    static uint8_t first_binding[DORAMI_HASH_SIZE];
    static bool has_binding;
    struct dorami_identity found;
    struct dorami_claims claims;

    if (dorami_verify_certificate(NULL, &found, data, size, seeds_values(), &nobody) == 0)
        abort();
    if (dorami_verify_certificate(&claims, NULL, data, size, seeds_values(), NULL) != 0)
        return 0;
    if (!has_binding)
        memcpy(first_binding, claims.data, sizeof(first_binding));
    has_binding = true;
    if (memcmp(first_binding, claims.data, sizeof(first_binding)) != 0)
        abort();
    return 0;
}
