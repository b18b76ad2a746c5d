/* SPDX-License-Identifier: BSD-2-Clause */
/* SHA3-512 (FIPS 202). */
#ifndef LIB_CRYPTO_SHA3_H
#define LIB_CRYPTO_SHA3_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SHA3_SIZE 64

struct sha3 {
    uint64_t lanes[25];
    size_t used;
};

/* Lets the permutation use Zbb. Off until the caller knows that every hart has it. */
extern bool sha3_uses_zbb;

void sha3_init(struct sha3 *hash);
void sha3_update(struct sha3 *hash, const void *data, size_t size);
/* Wipes the state. */
void sha3_final(uint8_t digest[SHA3_SIZE], struct sha3 *hash);
void sha3_digest(uint8_t digest[SHA3_SIZE], const void *data, size_t size);

#endif
