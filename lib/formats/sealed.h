/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Sealed data: a synthetic-IV construction on SHA3-512, which a secret prefix makes a pseudorandom
 * function. The tag seeds the key stream, so a repeated nonce shows only that two plaintexts are
 * equal.
 */
#ifndef LIB_FORMATS_SEALED_H
#define LIB_FORMATS_SEALED_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "dorami/enclave_calls.h"
#include "lib/crypto/sha3.h"
#include "lib/crypto/wipe.h"

#define SEALED_MAGIC 0x532D494D41524F44 /* "DORAMI-S" */
#define SEALED_USE   "DORAMI sealed data 1"

enum sealed_format {
    SEALED_TO_MEASUREMENT = 1,
    SEALED_TO_AUTHOR = 2
};

struct sealed_header {
    uint64_t magic;
    uint32_t format;
    uint32_t version; /* of the signed enclave that sealed it; otherwise 0 */
    uint8_t nonce[16];
    uint8_t tag[32];
};

struct sealed_keys {
    uint8_t tag[32];
    uint8_t stream[32];
};

_Static_assert(sizeof(struct sealed_header) == DORAMI_SEAL_OVERHEAD, "programs count on this size");

/* The plaintext comes next. The tag is the first half of the digest. */
static inline void sealed_start_tag(struct sha3 *hash, const struct sealed_keys *keys,
                                    const struct sealed_header *header)
{
    sha3_init(hash);
    sha3_update(hash, keys->tag, sizeof(keys->tag));
    sha3_update(hash, header, offsetof(struct sealed_header, tag));
}

static inline bool sealed_has_tag(const struct sealed_header *header,
                                  const uint8_t digest[SHA3_SIZE])
{
    uint8_t difference = 0;

    for (size_t i = 0; i < sizeof(header->tag); i++)
        difference |= digest[i] ^ header->tag[i];
    return difference == 0;
}

static inline void sealed_make_stream_key(uint8_t key[SHA3_SIZE], const struct sealed_keys *keys,
                                          const struct sealed_header *header)
{
    struct sha3 hash;

    sha3_init(&hash);
    sha3_update(&hash, keys->stream, sizeof(keys->stream));
    sha3_update(&hash, header->tag, sizeof(header->tag));
    sha3_final(key, &hash);
}

/* Encrypts or decrypts up to SHA3_SIZE bytes, at an offset that is a multiple of that. */
static inline void sealed_mask(uint8_t *block, size_t size, uint64_t offset,
                               const uint8_t stream_key[SHA3_SIZE])
{
    uint8_t mask[SHA3_SIZE];
    struct sha3 hash;

    sha3_init(&hash);
    sha3_update(&hash, stream_key, SHA3_SIZE / 2);
    sha3_update(&hash, &offset, sizeof(offset));
    sha3_final(mask, &hash);
    for (size_t i = 0; i < size; i++)
        block[i] ^= mask[i];
    wipe(mask, sizeof(mask));
}

#endif
