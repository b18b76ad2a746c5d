/* SPDX-License-Identifier: BSD-2-Clause */
/* libsodium's own versions of these need an operating system. */
#include <core.h>
#include <utils.h>

#include "lib/crypto/wipe.h"

void sodium_memzero(void *const pnt, const size_t len)
{
    wipe(pnt, len);
}

int sodium_memcmp(const void *const b1_, const void *const b2_, size_t len)
{
    const volatile unsigned char *left = b1_;
    const volatile unsigned char *right = b2_;
    unsigned char difference = 0;

    for (size_t i = 0; i < len; i++)
        difference |= left[i] ^ right[i];
    return -(difference != 0);
}

void sodium_misuse(void)
{
    __builtin_trap();
}
