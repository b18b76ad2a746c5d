/* SPDX-License-Identifier: BSD-2-Clause */
/* A certificate's own signature: libsodium's Ed25519, with the SHA-512 that TLS expects. */
#ifndef LIB_CERTIFICATE_SIGNATURE_H
#define LIB_CERTIFICATE_SIGNATURE_H

#include <stdbool.h>

#include "lib/certificate/layout.h"

#define CERTIFICATE_SEED_SIZE 32

/* Fills in the public key, and a serial number that follows from it. */
void certificate_put_key(uint8_t *certificate, const uint8_t seed[CERTIFICATE_SEED_SIZE]);
void certificate_sign(uint8_t *certificate, size_t size, const uint8_t seed[CERTIFICATE_SEED_SIZE]);

/* The certificate must be long enough for its key and its end. */
bool certificate_is_self_signed(const uint8_t *certificate, size_t size);

#endif
