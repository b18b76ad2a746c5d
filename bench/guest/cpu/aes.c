/* SPDX-License-Identifier: BSD-2-Clause */
/* AES-128 in counter mode, byte by byte. It is a workload: its table look-ups leak the key. */
#include <stdint.h>
#include <string.h>

#include "bench/guest/cpu/workloads.h"

static uint8_t substitute[256];
static uint8_t round_keys[176];
static uint8_t text[64 << 10];

static uint8_t twice(uint8_t value)
{
    return (uint8_t)(value << 1 ^ (value >> 7) * 0x1b);
}

/* 3 generates the field, so the inverse of 3^i is 3^(255 - i). */
static void make_table(void)
{
    uint8_t powers[256] = {1};

    for (size_t i = 1; i < 256; i++)
        powers[i] = powers[i - 1] ^ twice(powers[i - 1]);
    substitute[0] = 0x63;
    for (size_t i = 0; i < 255; i++) {
        unsigned inverse = powers[255 - i];
        unsigned spread = inverse ^ inverse << 1 ^ inverse << 2 ^ inverse << 3 ^ inverse << 4;

        substitute[powers[i]] = (uint8_t)(spread ^ spread >> 8 ^ 0x63);
    }
}

/* The key is the bytes 0 to 15. */
static void expand_key(void)
{
    uint8_t constant = 1;

    for (size_t i = 0; i < sizeof(round_keys); i++) {
        if (i < 16)
            round_keys[i] = (uint8_t)i;
        else if (i % 16 < 4)
            round_keys[i] =
                round_keys[i - 16] ^ substitute[round_keys[i - i % 4 - 4 + (i + 1) % 4]];
        else
            round_keys[i] = round_keys[i - 16] ^ round_keys[i - 4];
        if (i >= 16 && i % 16 == 0) {
            round_keys[i] ^= constant;
            constant = twice(constant);
        }
    }
}

static void encrypt_block(uint8_t state[16])
{
    uint8_t shifted[16];

    for (size_t round = 0; round < 10; round++) {
        for (size_t i = 0; i < 16; i++)
            shifted[i] = substitute[state[i * 5 % 16] ^ round_keys[16 * round + i * 5 % 16]];
        for (size_t i = 0; i < 16; i++) {
            const uint8_t *column = &shifted[i - i % 4];

            state[i] = shifted[i] ^ column[0] ^ column[1] ^ column[2] ^ column[3] ^
                       twice(shifted[i] ^ column[(i + 1) % 4]);
        }
    }
    for (size_t i = 0; i < 16; i++)
        state[i] = shifted[i] ^ round_keys[160 + i];
}

static void apply_key_stream(void)
{
    for (size_t offset = 0; offset < sizeof(text); offset += 16) {
        uint8_t block[16] = {0};

        memcpy(block, &offset, sizeof(offset));
        encrypt_block(block);
        for (size_t i = 0; i < 16; i++)
            text[offset + i] ^= block[i];
    }
}

bool aes_round_trip(void)
{
    /* FIPS 197, appendix C.1 */
    static const uint8_t expected[16] = {0x69, 0xc4, 0xe0, 0xd8, 0x6a, 0x7b, 0x04, 0x30,
                                         0xd8, 0xcd, 0xb7, 0x80, 0x70, 0xb4, 0xc5, 0x5a};
    uint8_t block[16];

    make_table();
    expand_key();
    for (size_t i = 0; i < 16; i++)
        block[i] = (uint8_t)(0x11 * i);
    encrypt_block(block);
    apply_key_stream();
    apply_key_stream();
    return memcmp(block, expected, 16) == 0 && text[0] == 0 &&
           memcmp(text, text + 1, sizeof(text) - 1) == 0;
}
