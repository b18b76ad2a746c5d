/* SPDX-License-Identifier: BSD-2-Clause */
/* What the Linux benchmarks share. When QEMU counts, a nanosecond is one instruction. */
#ifndef BENCH_GUEST_MEASURE_H
#define BENCH_GUEST_MEASURE_H

#include <errno.h>
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

static inline void check(bool condition, const char *what)
{
    if (!condition) {
        printf("failed: %s (errno %d)\n", what, errno);
        exit(EXIT_FAILURE);
    }
}

static inline uint64_t nanoseconds(clockid_t clock)
{
    struct timespec now;

    check(clock_gettime(clock, &now) == 0, "read the clock");
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

/* Marsaglia's xorshift64 */
static inline uint64_t next_random(uint64_t *state)
{
    *state ^= *state << 13;
    *state ^= *state >> 7;
    *state ^= *state << 17;
    return *state;
}

#endif
