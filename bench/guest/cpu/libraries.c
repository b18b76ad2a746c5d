/* SPDX-License-Identifier: BSD-2-Clause */
/* The workloads that Debian's libraries supply. */
#include <sodium.h>
#include <string.h>
#include <zlib.h>

#include "bench/guest/cpu/workloads.h"
#include "bench/guest/measure.h"

#define TEXT_SIZE 1000000

static uint8_t text[TEXT_SIZE];
static uint8_t changed[TEXT_SIZE + 4096];
static uint8_t restored[TEXT_SIZE];

static void make_text(size_t size)
{
    uint64_t state = 1;

    for (size_t i = 0; i < size; i++)
        text[i] = (uint8_t) "eeettaaoinshrd  "[next_random(&state) % 16];
    memset(restored, 0, size);
}

bool deflate_round_trip(void)
{
    const size_t size = TEXT_SIZE / 8;
    uLongf packed_size = sizeof(changed);
    uLongf restored_size = sizeof(restored);

    make_text(size);
    return compress(changed, &packed_size, text, size) == Z_OK && packed_size < size &&
           uncompress(restored, &restored_size, changed, packed_size) == Z_OK &&
           restored_size == size && memcmp(text, restored, size) == 0;
}

/* Stands in for NORX, another authenticated cipher of rotations and word logic. */
bool aead_round_trip(void)
{
    static const uint8_t key[crypto_aead_chacha20poly1305_ietf_KEYBYTES] = {1};
    static const uint8_t nonce[crypto_aead_chacha20poly1305_ietf_NPUBBYTES] = {2};
    const size_t size = TEXT_SIZE / 2;
    unsigned long long sealed_size;

    make_text(size);
    crypto_aead_chacha20poly1305_ietf_encrypt(changed, &sealed_size, text, size, NULL, 0, NULL,
                                              nonce, key);
    return crypto_aead_chacha20poly1305_ietf_decrypt(restored, NULL, NULL, changed, sealed_size,
                                                     NULL, 0, nonce, key) == 0 &&
           memcmp(text, changed, size) != 0 && memcmp(text, restored, size) == 0;
}

/* NIST's example of a million times "a". */
bool sha512_hash(void)
{
    uint8_t digest[crypto_hash_sha512_BYTES];

    memset(text, 'a', TEXT_SIZE);
    crypto_hash_sha512(digest, text, TEXT_SIZE);
    return memcmp(digest, "\xe7\x18\x48\x3d\x0c\xe7\x69\x64\x4e\x2e\x42\xc7\xbc\x15\xb4\x63", 16) ==
           0;
}

static int compare(const void *left, const void *right)
{
    return *(const int *)left - *(const int *)right;
}

bool numbers_sort(void)
{
    static int numbers[100000];
    uint64_t state = 1;

    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        size_t other = next_random(&state) % (i + 1);

        numbers[i] = numbers[other];
        numbers[other] = (int)i;
    }
    qsort(numbers, COUNT_OF(numbers), sizeof(numbers[0]), compare);
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        if (numbers[i] != (int)i)
            return false;
    return true;
}
