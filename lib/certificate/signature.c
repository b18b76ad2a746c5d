/* SPDX-License-Identifier: BSD-2-Clause */
#include "lib/certificate/signature.h"

#include <crypto_sign_ed25519.h>
#include <string.h>

#include "lib/crypto/wipe.h"

#define AFTER_BODY (sizeof(struct certificate_end) - sizeof(struct dorami_report))

void certificate_put_key(uint8_t *certificate, const uint8_t seed[CERTIFICATE_SEED_SIZE])
{
    uint8_t *public_key = certificate + certificate_key_offset(certificate);
    uint8_t secret[crypto_sign_ed25519_SECRETKEYBYTES];

    crypto_sign_ed25519_seed_keypair(public_key, secret, seed);
    memcpy(certificate + CERTIFICATE_SERIAL, public_key, CERTIFICATE_SERIAL_SIZE);
    wipe(secret, sizeof(secret));
}

void certificate_sign(uint8_t *certificate, size_t size, const uint8_t seed[CERTIFICATE_SEED_SIZE])
{
    uint8_t public_key[CERTIFICATE_KEY_SIZE];
    uint8_t secret[crypto_sign_ed25519_SECRETKEYBYTES];

    crypto_sign_ed25519_seed_keypair(public_key, secret, seed);
    crypto_sign_ed25519_detached(certificate + size - DORAMI_SIGNATURE_SIZE, NULL,
                                 certificate + CERTIFICATE_BODY,
                                 size - CERTIFICATE_BODY - AFTER_BODY, secret);
    wipe(secret, sizeof(secret));
}

bool certificate_is_self_signed(const uint8_t *certificate, size_t size)
{
    return crypto_sign_ed25519_verify_detached(
               certificate + size - DORAMI_SIGNATURE_SIZE, certificate + CERTIFICATE_BODY,
               size - CERTIFICATE_BODY - AFTER_BODY,
               certificate + certificate_key_offset(certificate)) == 0;
}
