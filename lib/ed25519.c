/* SPDX-License-Identifier: BSD-2-Clause */
/* Keys and signatures: RFC 8032, sections 5.1.5 and 5.1.6. */
#include "lib/ed25519_curve.h"
#include "lib/sha3.h"
#include "lib/wipe.h"

/* libsodium leaves digits of its scalars on the stack, in less than this many bytes. */
#define CURVE_STACK_SIZE 2048

static __attribute__((noinline)) void wipe_curve_stack(void)
{
    uint64_t stack[CURVE_STACK_SIZE / sizeof(uint64_t)];

    wipe(stack, sizeof(stack));
}

/* Not inlined, so that its point lies in the part of the stack that is wiped. */
static __attribute__((noinline)) void multiply_base(uint8_t product[32], const uint8_t scalar[32])
{
    ge25519_p3 point;

    ge25519_scalarmult_base(&point, scalar);
    ge25519_p3_tobytes(product, &point);
}

static void finish_scalar(uint8_t scalar[64], struct sha3 *hash, const void *message, size_t size)
{
    sha3_update(hash, message, size);
    sha3_final(scalar, hash);
    sc25519_reduce(scalar);
}

void ed25519_challenge(uint8_t challenge[64], const uint8_t commitment[32],
                       const uint8_t public_key[32], const void *message, size_t size)
{
    struct sha3 hash;

    sha3_init(&hash);
    sha3_update(&hash, commitment, 32);
    sha3_update(&hash, public_key, 32);
    finish_scalar(challenge, &hash, message, size);
}

void ed25519_key_from_seed(struct ed25519_key *key, const uint8_t seed[32])
{
    sha3_digest(key->secret, seed, 32);
    key->secret[0] &= 0xf8;
    key->secret[31] = (key->secret[31] & 0x3f) | 0x40;
    multiply_base(key->public_key, key->secret);
    wipe_curve_stack();
}

void ed25519_sign(uint8_t signature[64], const struct ed25519_key *key, const void *message,
                  size_t size)
{
    struct sha3 hash;
    uint8_t nonce[64];
    uint8_t challenge[64];

    sha3_init(&hash);
    sha3_update(&hash, key->secret + 32, 32);
    finish_scalar(nonce, &hash, message, size);
    multiply_base(signature, nonce);
    ed25519_challenge(challenge, signature, key->public_key, message, size);
    sc25519_muladd(signature + 32, challenge, key->secret, nonce);
    wipe(nonce, sizeof(nonce));
    wipe_curve_stack();
}
