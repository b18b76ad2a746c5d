/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Included ahead of libsodium's curve code, which selects by secret digits with masks. A compiler
 * that sees that a mask comes from one bit may branch on it instead, as gcc 14 does.
 */
#ifndef LIB_CRYPTO_ED25519_BARRIER_H
#define LIB_CRYPTO_ED25519_BARRIER_H

#include <private/ed25519_ref10.h>

static inline unsigned hide_from_compiler(unsigned bit)
{
    __asm__("" : "+r"(bit));
    return bit;
}

#define fe25519_cmov(to, from, bit) fe25519_cmov(to, from, hide_from_compiler(bit))

#endif
