/* SPDX-License-Identifier: BSD-2-Clause */
#include "lib/vault/cipher.h"

#include <crypto_aead_xchacha20poly1305.h>
#include <crypto_core_hchacha20.h>
#include <crypto_shorthash_siphash24.h>

void vault_encrypt(void *to, uint8_t tag[VAULT_TAG_SIZE], const void *from, size_t size,
                   const struct vault_cipher *cipher)
{
    crypto_aead_xchacha20poly1305_ietf_encrypt_detached(to, tag, NULL, from, size, cipher->plain,
                                                        cipher->plain_size, NULL, cipher->nonce,
                                                        cipher->key);
}

bool vault_decrypt(void *bytes, size_t size, const uint8_t tag[VAULT_TAG_SIZE],
                   const struct vault_cipher *cipher)
{
    return crypto_aead_xchacha20poly1305_ietf_decrypt_detached(bytes, NULL, bytes, size, tag,
                                                               cipher->plain, cipher->plain_size,
                                                               cipher->nonce, cipher->key) == 0;
}

void vault_derive(uint8_t derived[VAULT_KEY_SIZE], const uint8_t key[VAULT_KEY_SIZE],
                  const void *label)
{
    crypto_core_hchacha20(derived, label, key, NULL);
}

uint64_t vault_hash(const uint8_t key[VAULT_HASH_KEY_SIZE], const void *bytes, size_t size)
{
    uint64_t hash;

    crypto_shorthash_siphash24((uint8_t *)&hash, bytes, size, key);
    return hash;
}
