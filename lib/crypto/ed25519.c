/* SPDX-License-Identifier: BSD-2-Clause */
/* Keys and signatures: RFC 8032, sections 5.1.5 to 5.1.7, without the cofactor. */
#include "lib/crypto/ed25519.h"

#include <private/ed25519_ref10.h>
#include <utils.h>

#include "lib/crypto/sha3.h"
#include "lib/crypto/wipe.h"

/* libsodium leaves digits of its scalars on the stack, in less than this many bytes. */
#define CURVE_STACK_SIZE 2048

/* The one function that the curve code needs from the rest of libsodium. build.mk renames it. */
int sodium_is_zero(const unsigned char *n, const size_t nlen)
{
    unsigned char bits = 0;

    for (size_t i = 0; i < nlen; i++)
        bits |= n[i];
    return bits == 0;
}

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

/* SHA3-512(commitment, public key, message) modulo the group's order, in the first 32 bytes. */
static void make_challenge(uint8_t challenge[64], const uint8_t commitment[32],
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
    make_challenge(challenge, signature, key->public_key, message, size);
    sc25519_muladd(signature + 32, challenge, key->secret, nonce);
    wipe(nonce, sizeof(nonce));
    wipe_curve_stack();
}

bool ed25519_verify(const uint8_t signature[64], const uint8_t public_key[32], const void *message,
                    size_t size)
{
    uint8_t bytes[64];
    ge25519_p3 negated_key;
    ge25519_p2 point;

    /* Anyone can sign for a key of small order, or turn S into S + L. */
    if (!sc25519_is_canonical(signature + 32) || ge25519_has_small_order(signature) ||
        !ge25519_is_canonical(public_key) || ge25519_has_small_order(public_key) ||
        ge25519_frombytes_negate_vartime(&negated_key, public_key) != 0)
        return false;
    make_challenge(bytes, signature, public_key, message, size);
    ge25519_double_scalarmult_vartime(&point, bytes, &negated_key, signature + 32);
    ge25519_tobytes(bytes, &point);
    for (size_t i = 0; i < 32; i++)
        bytes[i] ^= signature[i];
    return sodium_is_zero(bytes, 32);
}
