/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/base/copy.h"

#include <stdint.h>

typedef uint64_t __attribute__((may_alias)) word;

enum {
    BLOCK_WORDS = 32,
    SHIFTED_BLOCK_WORDS = 8
};

static void copy_words(word *to, const word *from, size_t count)
{
    const word *end = to + count;

    for (const word *last = end - count % BLOCK_WORDS; to < last;
         to += BLOCK_WORDS, from += BLOCK_WORDS)
#pragma GCC unroll 32
        for (size_t i = 0; i < BLOCK_WORDS; i++)
            to[i] = from[i];
    while (to < end)
        *to++ = *from++;
}

/* The source starts `shift` bits into its first word. */
__attribute__((no_sanitize("address"))) static void copy_shifted(word *to, const word *from,
                                                                 size_t count, unsigned shift)
{
    const word *end = to + count;
    word low = *from++;

    for (const word *last = end - count % SHIFTED_BLOCK_WORDS; to < last;
         to += SHIFTED_BLOCK_WORDS, from += SHIFTED_BLOCK_WORDS)
#pragma GCC unroll 8
        for (size_t i = 0; i < SHIFTED_BLOCK_WORDS; i++) {
            word high = from[i];

            to[i] = low >> shift | high << (64 - shift);
            low = high;
        }
    while (to < end) {
        word high = *from++;

        *to++ = low >> shift | high << (64 - shift);
        low = high;
    }
}

size_t copy_bytes(void *to, const void *from, size_t size)
{
    const size_t whole = size;
    uint8_t *out = to;
    const uint8_t *in = from;

    for (; size > 0 && (uintptr_t)out % sizeof(word) != 0; size--)
        *out++ = *in++;

    size_t count = size / sizeof(word);
    size_t skew = (uintptr_t)in % sizeof(word);

    if (skew == 0)
        copy_words((word *)out, (const word *)in, count);
    else if (count > 0)
        copy_shifted((word *)out, (const word *)(in - skew), count, 8 * skew);
    for (size_t i = count * sizeof(word); i < size; i++)
        out[i] = in[i];
    return whole;
}
