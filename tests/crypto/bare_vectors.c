/* SPDX-License-Identifier: BSD-2-Clause */
/* Runs the monitor's own objects in machine mode, and prints what test_crypto.py checks. */
#include "lib/crypto/ed25519.h"
#include "lib/crypto/sha3.h"

enum {
    STACK_WATCHED = 8192,
    STACK_PAINT = 0xa5,
    HASHES = 300,
    SIGNATURES = 16
};

static _Alignas(8) uint8_t pattern[2048];
static uint8_t stack_copy[STACK_WATCHED];
static struct ed25519_key key;
static uint8_t signature[64];

static void put(char letter)
{
    *(volatile char *)0x10000000 = letter;
}

static void print(const char *label, const uint8_t *bytes, size_t size)
{
    while (*label)
        put(*label++);
    put(' ');
    for (size_t i = 0; i < size; i++) {
        put("0123456789abcdef"[bytes[i] >> 4]);
        put("0123456789abcdef"[bytes[i] & 15]);
    }
    put('\n');
}

static void print_vectors(void)
{
    uint8_t digest[SHA3_SIZE];

    for (size_t size = 0; size < HASHES; size++) {
        sha3_digest(digest, pattern + size % 3 * 4, size);
        print("hash", digest, sizeof(digest));
    }
    for (size_t i = 0; i < SIGNATURES; i++) {
        ed25519_key_from_seed(&key, pattern + i);
        ed25519_sign(signature, &key, pattern + i, i * 73);
        print("signature", signature, sizeof(signature));
    }
}

/* What making a key and signing leave below the stack pointer. */
static void print_stack_after_signing(const uint8_t *seed)
{
    volatile uint8_t *stack;

    __asm__ volatile("mv %0, sp" : "=r"(stack));
    stack -= STACK_WATCHED;
    for (size_t i = 0; i < STACK_WATCHED; i++)
        stack[i] = STACK_PAINT;
    ed25519_key_from_seed(&key, seed);
    ed25519_sign(signature, &key, pattern, 200);
    for (size_t i = 0; i < STACK_WATCHED; i++)
        stack_copy[i] = stack[i];
    print("stack", stack_copy, STACK_WATCHED);
}

static uint64_t retired(void)
{
    uint64_t count;

    __asm__ volatile("csrr %0, minstret" : "=r"(count) : : "memory");
    return count;
}

static void print_cost_of_signing(const uint8_t *seed)
{
    ed25519_key_from_seed(&key, seed);

    uint64_t before = retired();

    ed25519_sign(signature, &key, pattern, 136);

    uint64_t cost = retired() - before;

    print("cost", (const uint8_t *)&cost, sizeof(cost));
}

int main(void)
{
    for (size_t i = 0; i < sizeof(pattern); i++)
        pattern[i] = (uint8_t)(i * i + i / 7);
    for (size_t i = 0; i < 4; i++)
        print_cost_of_signing(pattern + i);
    print_stack_after_signing(pattern);
    print_vectors();
    sha3_uses_zbb = true;
    print_cost_of_signing(pattern);
    print_vectors();
    return 0;
}
