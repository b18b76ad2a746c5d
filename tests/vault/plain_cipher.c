/* SPDX-License-Identifier: BSD-2-Clause */
/* Stands in for lib/vault/cipher.c and believes anything, so that a test can reach the parsers. */
#include <string.h>

#include "lib/vault/cipher.h"

void vault_encrypt(void *to, uint8_t tag[VAULT_TAG_SIZE], const void *from, size_t size,
                   const struct vault_cipher *cipher)
{
    (void)cipher;
    memset(tag, 0, VAULT_TAG_SIZE);
    memmove(to, from, size);
}

bool vault_decrypt(void *bytes, size_t size, const uint8_t tag[VAULT_TAG_SIZE],
                   const struct vault_cipher *cipher)
{
    (void)bytes, (void)size, (void)tag, (void)cipher;
    return true;
}

void vault_derive(uint8_t derived[VAULT_KEY_SIZE], const uint8_t key[VAULT_KEY_SIZE],
                  const void *label)
{
    (void)key, (void)label;
    memset(derived, 0, VAULT_KEY_SIZE);
}

/* Every header has the same checksum, and names that differ only in case collide. */
uint64_t vault_hash(const uint8_t key[VAULT_HASH_KEY_SIZE], const void *bytes, size_t size)
{
    uint64_t hash = 0;

    (void)key;
    for (size_t i = 0; size <= VAULT_NAME_MAX && i < size; i++)
        hash = (hash + (((const uint8_t *)bytes)[i] | ' ')) * 0x9E3779B97F4A7C15;
    return hash;
}
