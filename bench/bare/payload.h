/* SPDX-License-Identifier: BSD-2-Clause */
/* What the supervisor-mode benchmarks share. Each prints a line "NAME<tab>COUNT" per sample. */
#ifndef BENCH_BARE_PAYLOAD_H
#define BENCH_BARE_PAYLOAD_H

#include <stddef.h>

#include "lib/sbi.h"

#define KIB     (1UL << 10)
#define MIB     (1UL << 20)
#define PAGE    (4 * KIB)
#define SAMPLES 16

/* Free RAM on a `virt` machine with 2 GiB. */
#define KEYSTONE_MEMORY 0x84000000UL
#define SOURCE_IMAGE    0x88000000UL
#define SHARED_BUFFERS  0x8C000000UL
#define POOL            0x90000000UL
#define POOL_SIZE       (640 * MIB)

/* Functions of the standard extensions. */
enum {
    BASE_GET_SPEC_VERSION = 0,
    BASE_PROBE_EXTENSION = 3,
    TIME_SET_TIMER = 0,
    IPI_SEND = 0,
    RFENCE_SFENCE_VMA = 1,
    HSM_HART_START = 0,
    PMU_NUM_COUNTERS = 0
};

struct call {
    uint64_t extension;
    uint64_t function;
    uint64_t arguments[4];
};

#define CALL(extension, function, ...) ((struct call){extension, function, {__VA_ARGS__}})

/* Each payload defines this. */
void benchmark(uint64_t hart_id);

_Noreturn void fail(const char *reason);

struct sbi_result sbi_call(struct call call);
/* Adds the instructions retired by the call to *cost. Fails unless its status is as expected. */
uint64_t timed_call(uint64_t *cost, struct call call, int64_t status);
void report(const char *name, uint64_t cost);

/* One timed call, reported. */
uint64_t sample(const char *name, struct call call, int64_t status);
/* SAMPLES of them. */
void sample_many(const char *name, struct call call, int64_t status);

bool has_enclaves(void);

#endif
