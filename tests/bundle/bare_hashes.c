/* SPDX-License-Identifier: BSD-2-Clause */
/* Runs the runtime's own bundle_hash in machine mode, and prints what test_hash.py checks. */
#include "lib/bundle/hash.h"

enum {
    BLOCKS = 6
};

static _Alignas(8) uint8_t pattern[BUNDLE_BLOCK_SIZE + BLOCKS * 8];

static void put(char letter)
{
    *(volatile char *)0x10000000 = letter;
}

static void print_digests(bool use_zbb)
{
    for (unsigned level = 0; level < BLOCKS; level++) {
        uint8_t room[BUNDLE_HASH_SIZE + BLOCKS];
        uint8_t *digest = room + level;

        bundle_hash(digest, pattern + level * 8, level, use_zbb);
        for (size_t i = 0; i < BUNDLE_HASH_SIZE; i++) {
            put("0123456789abcdef"[digest[i] >> 4]);
            put("0123456789abcdef"[digest[i] & 15]);
        }
        put('\n');
    }
}

int main(void)
{
    for (size_t i = 0; i < sizeof(pattern); i++)
        pattern[i] = i % 251;
    print_digests(false);
    print_digests(true);
    return 0;
}
