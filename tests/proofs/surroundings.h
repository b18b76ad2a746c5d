/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * What theorem 3 puts in place of assembly and cryptography. Each takes any result that the real
 * one could give, and checks its arguments. CBMC skips inline assembly, so every CSR holds any
 * value.
 */
#ifndef TESTS_PROOFS_SURROUNDINGS_H
#define TESTS_PROOFS_SURROUNDINGS_H

#include "lib/crypto/ed25519.h"
#include "monitor/caller.h"
#include "monitor/hart.h"
#include "tests/proofs/proof.h"

static inline void overwrite(void *bytes, size_t size)
{
    __CPROVER_havoc_slice(bytes, size);
}

uint64_t units_switch(struct units *old, const struct units *next)
{
    (void)*next;
    *old = (struct units){{any_word()}};
    return any_word();
}

void sha3_init(struct sha3 *hash)
{
    hash->used = 0;
}

void sha3_final(uint8_t digest[SHA3_SIZE], struct sha3 *hash)
{
    prove(__CPROVER_r_ok(digest, SHA3_SIZE));
    hash->used = 0;
}

void ed25519_sign(uint8_t signature[64], const struct ed25519_key *key, const void *message,
                  size_t size)
{
    prove(__CPROVER_r_ok(signature, 64) && __CPROVER_r_ok(key, sizeof(*key)) &&
          __CPROVER_r_ok(message, size));
}

bool ed25519_verify(const uint8_t signature[64], const uint8_t public_key[32], const void *message,
                    size_t size)
{
    prove(__CPROVER_r_ok(signature, 64) && __CPROVER_r_ok(public_key, 32) &&
          __CPROVER_r_ok(message, size));
    return any_bool();
}

#endif
