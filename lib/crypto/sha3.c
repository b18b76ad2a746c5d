/* SPDX-License-Identifier: BSD-2-Clause */
#include "lib/crypto/sha3.h"

#include "lib/crypto/keccak.h"
#include "lib/crypto/wipe.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "lanes are also used as bytes");

typedef uint64_t __attribute__((may_alias)) word;

enum {
    RATE = 72,
    PADDING_FIRST = 0x06,
    PADDING_LAST = 0x80
};

const uint64_t keccak_round_constants[KECCAK_ROUNDS] = {
    0x0000000000000001, 0x0000000000008082, 0x800000000000808a, 0x8000000080008000,
    0x000000000000808b, 0x0000000080000001, 0x8000000080008081, 0x8000000000008009,
    0x000000000000008a, 0x0000000000000088, 0x0000000080008009, 0x000000008000000a,
    0x000000008000808b, 0x800000000000008b, 0x8000000000008089, 0x8000000000008003,
    0x8000000000008002, 0x8000000000000080, 0x000000000000800a, 0x800000008000000a,
    0x8000000080008081, 0x8000000000008080, 0x0000000080000001, 0x8000000080008008,
};

bool sha3_uses_zbb;

void sha3_init(struct sha3 *hash)
{
    memset(hash, 0, sizeof(*hash));
}

/* Takes in a whole block if position, alignment and size allow, else a byte. Gives how much. */
static size_t absorb(struct sha3 *hash, const uint8_t *data, size_t size)
{
    if (hash->used != 0 || size < RATE || (uintptr_t)data % sizeof(word) != 0) {
        ((uint8_t *)hash->lanes)[hash->used] ^= *data;
        return 1;
    }
#pragma GCC unroll 9
    for (size_t i = 0; i < RATE / sizeof(word); i++)
        hash->lanes[i] ^= ((const word *)data)[i];
    return RATE;
}

void sha3_update(struct sha3 *hash, const void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        size_t taken = absorb(hash, (const uint8_t *)data + done, size - done);

        done += taken;
        hash->used += taken;
        if (hash->used == RATE) {
            keccak_permute(hash->lanes, sha3_uses_zbb);
            hash->used = 0;
        }
    }
}

void sha3_final(uint8_t digest[SHA3_SIZE], struct sha3 *hash)
{
    uint8_t *bytes = (uint8_t *)hash->lanes;

    bytes[hash->used] ^= PADDING_FIRST;
    bytes[RATE - 1] ^= PADDING_LAST;
    keccak_permute(hash->lanes, sha3_uses_zbb);
    memcpy(digest, bytes, SHA3_SIZE);
    wipe(hash, sizeof(*hash));
}

void sha3_digest(uint8_t digest[SHA3_SIZE], const void *data, size_t size)
{
    struct sha3 hash;

    sha3_init(&hash);
    sha3_update(&hash, data, size);
    sha3_final(digest, &hash);
}
