/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef LIB_CRYPTO_WIPE_H
#define LIB_CRYPTO_WIPE_H

#include <string.h>

/* Zeroes a secret, also where the compiler sees no later use of it. */
static inline void wipe(void *secret, size_t size)
{
    memset(secret, 0, size);
    __asm__ volatile("" : : "r"(secret) : "memory");
}

#endif
