/* SPDX-License-Identifier: BSD-2-Clause */
/* The two functions that the compiler may call on its own. */
#include <stdint.h>
#include <string.h>

typedef uint64_t __attribute__((may_alias)) word;

enum {
    FILL_WORDS = 32
};

void *memcpy(void *restrict to, const void *restrict from, size_t size)
{
    uint8_t *out = to;
    const uint8_t *in = from;
    size_t done = 0;

    if (((uintptr_t)out | (uintptr_t)in) % sizeof(word) == 0)
        for (; size - done >= sizeof(word); done += sizeof(word))
            *(word *)(out + done) = *(const word *)(in + done);
    for (; done < size; done++)
        out[done] = in[done];
    return to;
}

void *memset(void *to, int value, size_t size)
{
    uint8_t *out = to;
    uint8_t *end = out + size;
    word pattern = (uint8_t)value * (UINT64_MAX / UINT8_MAX);

    while (out < end && (uintptr_t)out % sizeof(word) != 0)
        *out++ = (uint8_t)value;
    /* Wiping an enclave spends its time here. */
    for (; (size_t)(end - out) >= FILL_WORDS * sizeof(word); out += FILL_WORDS * sizeof(word))
#pragma GCC unroll 32
        for (size_t i = 0; i < FILL_WORDS; i++)
            ((word *)out)[i] = pattern;
    for (; (size_t)(end - out) >= sizeof(word); out += sizeof(word))
        *(word *)out = pattern;
    while (out < end)
        *out++ = (uint8_t)value;
    return to;
}
