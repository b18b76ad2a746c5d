/* SPDX-License-Identifier: BSD-2-Clause */
/* All the cryptography of vaults, which is libsodium's. */
#ifndef LIB_VAULT_CIPHER_H
#define LIB_VAULT_CIPHER_H

#include "lib/vault/vault.h"

#define VAULT_TAG_SIZE      16
#define VAULT_NONCE_SIZE    24
#define VAULT_LABEL_SIZE    16
#define VAULT_HASH_KEY_SIZE 16

struct vault_cipher {
    const uint8_t *key;
    const uint8_t *nonce;
    /* Authenticated, but not encrypted. */
    const void *plain;
    size_t plain_size;
};

/* XChaCha20-Poly1305. `to` may be `from`. */
void vault_encrypt(void *to, uint8_t tag[VAULT_TAG_SIZE], const void *from, size_t size,
                   const struct vault_cipher *cipher);
bool vault_decrypt(void *bytes, size_t size, const uint8_t tag[VAULT_TAG_SIZE],
                   const struct vault_cipher *cipher);
/* HChaCha20, of VAULT_LABEL_SIZE bytes. */
void vault_derive(uint8_t derived[VAULT_KEY_SIZE], const uint8_t key[VAULT_KEY_SIZE],
                  const void *label);
/* SipHash-2-4. */
uint64_t vault_hash(const uint8_t key[VAULT_HASH_KEY_SIZE], const void *bytes, size_t size);

#endif
