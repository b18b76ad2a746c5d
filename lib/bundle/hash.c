/* SPDX-License-Identifier: BSD-2-Clause */
/* The portable form of hash_riscv.S. */
#include "lib/bundle/hash.h"

#ifndef __riscv
#include <string.h>

#include "lib/crypto/keccak.h"

enum {
    ROUNDS = 12,
    RATE_LANES = 21
};

void bundle_hash(uint8_t digest[BUNDLE_HASH_SIZE], const void *block, unsigned level, bool use_zbb)
{
    uint64_t lanes[25] = {0};
    size_t used = 0;

    (void)use_zbb;
    for (size_t offset = 0; offset < BUNDLE_BLOCK_SIZE; offset += sizeof(uint64_t)) {
        uint64_t word;

        memcpy(&word, (const uint8_t *)block + offset, sizeof(word));
        lanes[used++] ^= word;
        if (used == RATE_LANES) {
            keccak_last_rounds(lanes, ROUNDS);
            used = 0;
        }
    }
    lanes[used] ^= 1 + level;
    lanes[RATE_LANES - 1] ^= 1ULL << 63;
    keccak_last_rounds(lanes, ROUNDS);
    memcpy(digest, lanes, BUNDLE_HASH_SIZE);
}
#endif
