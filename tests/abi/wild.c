/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Seeded random calls. An argument is often plausible, or nothing would get past the first check.
 * None names the caller's own code or stack, or enclave 0, which the test keeps as a witness.
 */
#include "tests/abi/puppet.h"

#define ARENA      (POOL - 0x400000)
#define ARENA_SIZE 0x800000
#define RAM_END    0x90000000
#define TICKET     0x5449434B45540000
#define CLINT      0x2000000
#define TALLIES    32

#define pick(seed, ...)                                                                            \
    ((const uint64_t[]){__VA_ARGS__})[draw(seed, COUNT_OF(((const uint64_t[]){__VA_ARGS__})))]

static uint64_t wild(uint64_t *seed)
{
    uint64_t edge =
        pick(seed, 0, PAGE_SIZE, CLINT, WINDOW + PAGE_SIZE, WINDOW + MONITOR_DATA_OFFSET, POOL,
             POOL + POOL_SIZE, RAM_END, BIT(32), PHYSICAL_LIMIT, BIT(63), TICKET);

    return draw(seed, 4) ? edge + pick(seed, 0, 0, 1, 8, -1, -8, -PAGE_SIZE) : draw(seed, 0);
}

static uint64_t or_wild(uint64_t *seed, uint64_t plausible)
{
    return draw(seed, 8) ? plausible : wild(seed);
}

/* Half of the arena is the pool's start. */
static struct range wild_range(uint64_t *seed)
{
    uint64_t size = PAGE_SIZE << draw(seed, 5);

    return (struct range){or_wild(seed, ARENA + draw(seed, ARENA_SIZE / size) * size),
                          or_wild(seed, size * pick(seed, 1, 1, 1, 3))};
}

/* Destroy mostly misses, so that enclaves pile up. */
static uint64_t wild_id(uint64_t *seed, uint64_t function)
{
    bool destroys = function == DORAMI_SBI_DESTROY || function == KEYSTONE_DESTROY;
    uint64_t id = or_wild(seed, 1 + draw(seed, destroys ? 100 : 12));

    return id == 0 ? DORAMI_POOL_ENCLAVES : id;
}

static int64_t call_keystone(uint64_t *seed, uint64_t function)
{
    struct range memory = wild_range(seed);
    struct range shared = wild_range(seed);
    uint64_t block[8] = {memory.base, memory.size, shared.base, shared.size};

    for (size_t i = 4; i < COUNT_OF(block); i++)
        block[i] = or_wild(seed, memory.base + i * 8);
    return keystone(function, function == KEYSTONE_CREATE ? or_wild(seed, (uint64_t)block)
                                                          : wild_id(seed, function))
        .error;
}

static int64_t call_pool(uint64_t *seed, uint64_t function)
{
    struct range first = wild_range(seed);
    struct range second = wild_range(seed);

    if (function > DORAMI_SBI_CREATE)
        return pool(function, wild_id(seed, function), first.base, first.size).error;
    return pool(function, first.base, first.size, second.base, second.size, or_wild(seed, 0)).error;
}

/* Not those that rightly end the run, or flood the console. */
static void call_standard(uint64_t *seed)
{
    uint64_t extension =
        pick(seed, SBI_LEGACY_GETCHAR + draw(seed, 6), SBI_BASE, SBI_TIME, SBI_IPI, SBI_RFENCE,
             SBI_HSM, SBI_SRST, SBI_PMU, SBI_DBCN, 0x09000000 + draw(seed, 4), draw(seed, 0));
    uint64_t function = or_wild(seed, draw(seed, 9));
    uint64_t arguments[6];

    for (size_t i = 0; i < COUNT_OF(arguments); i++)
        arguments[i] = draw(seed, 2) ? draw(seed, 4) : wild(seed);
    if ((extension == SBI_HSM && (function == 1 || function == 3)) ||
        ((extension == SBI_SRST || extension == SBI_DBCN) && function == 0))
        function = 2;
    /* OpenSBI 1.6, confined or not, panics at an empty set of counters. */
    if (extension == SBI_PMU) {
        arguments[0] = draw(seed, 40);
        arguments[1] |= 1;
    }
    call_or_trap(extension, function, arguments);
}

/* Counts the calls that succeed: the pool's by function, and Keystone's 8 places further on. */
static REMOTE void wild_host(uint64_t seed, uint64_t count, uint64_t tallies[TALLIES])
{
    for (uint64_t done = 0; done < count; done++) {
        uint64_t function = draw(&seed, 8);
        uint64_t kind = draw(&seed, 3);

        if (kind == 0) {
            tallies[function] += call_pool(&seed, or_wild(&seed, function)) == SBI_OK;
        } else if (kind == 1) {
            int64_t status =
                call_keystone(&seed, or_wild(&seed, KEYSTONE_HOST_FUNCTIONS + function));

            tallies[8 + function] += status == KEYSTONE_OK || status == KEYSTONE_UNKNOWN_ERROR;
        } else {
            call_standard(&seed);
        }
    }
}

/* Gives the number of calls that succeed. Results land in the three pages at `scratch`, if at all.
 */
static REMOTE uint64_t wild_enclave(uint64_t seed, uint64_t count, uint64_t scratch)
{
    uint64_t successes = 0;

    for (uint64_t done = 0; done < count; done++) {
        uint64_t extension = or_wild(&seed, pick(&seed, SBI_KEYSTONE, DORAMI_SBI_EXTENSION,
                                                 SBI_SRST, SBI_HSM, SBI_LEGACY_SHUTDOWN));
        uint64_t function = or_wild(
            &seed, pick(&seed, draw(&seed, 8), DORAMI_SBI_RANDOM + draw(&seed, 4),
                        KEYSTONE_CREATE + draw(&seed, 5), KEYSTONE_RANDOM + draw(&seed, 5)));
        uint64_t arguments[6];

        for (size_t i = 0; i < COUNT_OF(arguments); i++)
            arguments[i] =
                draw(&seed, 2) ? wild(&seed) : draw(&seed, PAGE_SIZE) + (i < 2 ? scratch : 0);
        if (function == KEYSTONE_STOP)
            arguments[0] = draw(&seed, 2);
        successes += sbi_call(extension, function, arguments).error == SBI_OK;
    }
    return successes;
}
