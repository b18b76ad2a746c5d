/* SPDX-License-Identifier: BSD-2-Clause */
/* What signing and verifying share: libsodium's curve arithmetic, and the challenge. */
#ifndef LIB_ED25519_CURVE_H
#define LIB_ED25519_CURVE_H

#include <private/ed25519_ref10.h>

#include "lib/ed25519.h"

/* SHA3-512(commitment, public key, message) modulo the group's order, in the first 32 bytes. */
void ed25519_challenge(uint8_t challenge[64], const uint8_t commitment[32],
                       const uint8_t public_key[32], const void *message, size_t size);

#endif
