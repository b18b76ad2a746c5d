/* SPDX-License-Identifier: BSD-2-Clause */
/* Enclaves of both kinds that run enclave_code in start.S. */
#ifndef BENCH_BARE_ENCLAVES_H
#define BENCH_BARE_ENCLAVES_H

#include "bench/bare/payload.h"
#include "monitor/keystone.h"

#define POOL_CALL(...) CALL(DORAMI_SBI_EXTENSION, __VA_ARGS__)

/* The shared buffer. */
struct order {
    uint64_t extension;
    uint64_t stop_function;
    uint64_t function;
    uint64_t arguments[3];
    uint64_t status;
};

struct enclave {
    uint64_t id;
    uint64_t base;
    volatile struct order *order;
};

/* Reports the create under this name, if any, and runs the enclave to its first stop. */
struct enclave keystone_create(const char *name, uint64_t measured, uint64_t size);

struct pool_cost {
    uint64_t total;
    uint64_t longest_call;
};

void pool_give(void);
/* Enclave number `slot` of several of the same size, run to its first stop. */
struct enclave pool_create(struct pool_cost *cost, uint64_t slot, uint64_t measured, uint64_t size);
void pool_destroy(struct pool_cost *cost, struct enclave enclave);

#endif
