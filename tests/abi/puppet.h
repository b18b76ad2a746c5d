/* SPDX-License-Identifier: BSD-2-Clause */
/* A payload that calls what remote.py tells it to, as a host or as an enclave. */
#ifndef TESTS_ABI_PUPPET_H
#define TESTS_ABI_PUPPET_H

#include "monitor/keystone.h"
#include "tests/bare/bare.h"

/* Python finds these functions by name. */
#define REMOTE __attribute__((retain, used))

#define pool(...)     sbi(DORAMI_SBI_EXTENSION, __VA_ARGS__)
#define keystone(...) sbi(SBI_KEYSTONE, __VA_ARGS__)

/* As `sbi_call`, for a call that may raise an exception. That gives SBI_INVALID_ADDRESS. */
struct sbi_result call_or_trap(uint64_t extension, uint64_t function, const uint64_t arguments[6]);

/* SplitMix64, reduced to a number below `limit`, or whole if that is 0. */
static inline uint64_t draw(uint64_t *seed, uint64_t limit)
{
    uint64_t value = *seed += 0x9E3779B97F4A7C15;

    value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9;
    value = (value ^ value >> 27) * 0x94D049BB133111EB;
    value ^= value >> 31;
    return limit ? value % limit : value;
}

#endif
