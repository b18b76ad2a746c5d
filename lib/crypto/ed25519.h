/* SPDX-License-Identifier: BSD-2-Clause */
/* Ed25519 (RFC 8032) with SHA3-512 in place of SHA-512, as Keystone's verifier expects. */
#ifndef LIB_CRYPTO_ED25519_H
#define LIB_CRYPTO_ED25519_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct ed25519_key {
    uint8_t secret[64]; /* the clamped scalar, then the nonce prefix */
    uint8_t public_key[32];
};

void ed25519_key_from_seed(struct ed25519_key *key, const uint8_t seed[32]);
void ed25519_sign(uint8_t signature[64], const struct ed25519_key *key, const void *message,
                  size_t size);
bool ed25519_verify(const uint8_t signature[64], const uint8_t public_key[32], const void *message,
                    size_t size);

#endif
