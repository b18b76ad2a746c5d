/* SPDX-License-Identifier: BSD-2-Clause */
/* RFC 8032, section 5.1.7, without the cofactor. Nothing here is secret or runs in the monitor. */
#include <string.h>
#include <utils.h>

#include "lib/ed25519_curve.h"

/* The one function that the curve code needs from the rest of libsodium. build.mk renames it. */
int sodium_is_zero(const unsigned char *n, const size_t nlen)
{
    unsigned char bits = 0;

    for (size_t i = 0; i < nlen; i++)
        bits |= n[i];
    return bits == 0;
}

bool ed25519_verify(const uint8_t signature[64], const uint8_t public_key[32], const void *message,
                    size_t size)
{
    const uint8_t *response = signature + 32;
    uint8_t challenge[64];
    uint8_t commitment[32];
    ge25519_p3 negated_key;
    ge25519_p2 point;

    /* Anyone can sign for a key of small order, or turn S into S + L. */
    if (!sc25519_is_canonical(response) || ge25519_has_small_order(signature) ||
        !ge25519_is_canonical(public_key) || ge25519_has_small_order(public_key) ||
        ge25519_frombytes_negate_vartime(&negated_key, public_key) != 0)
        return false;
    ed25519_challenge(challenge, signature, public_key, message, size);
    ge25519_double_scalarmult_vartime(&point, challenge, &negated_key, response);
    ge25519_tobytes(commitment, &point);
    return memcmp(commitment, signature, sizeof(commitment)) == 0;
}
