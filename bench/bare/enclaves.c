/* SPDX-License-Identifier: BSD-2-Clause */
#include "bench/bare/enclaves.h"

#include <string.h>

#define SHARED_SIZE (8 * KIB)

extern const char enclave_code[], enclave_code_end[];

static void place_code(uint64_t address)
{
    memcpy((void *)address, enclave_code, (uintptr_t)enclave_code_end - (uintptr_t)enclave_code);
}

struct enclave keystone_create(const char *name, uint64_t measured, uint64_t size)
{
    uint64_t base = KEYSTONE_MEMORY;
    uint64_t shared = SHARED_BUFFERS - SHARED_SIZE;
    uint64_t block[8] = {base,        size,        shared,         SHARED_SIZE,
                         base + PAGE, base + PAGE, base + measured};
    struct enclave enclave = {.base = base, .order = (void *)shared};
    struct call create = CALL(SBI_KEYSTONE, KEYSTONE_CREATE, (uint64_t)block);

    place_code(base);
    enclave.id = name ? sample(name, create, KEYSTONE_OK) : timed_call(NULL, create, KEYSTONE_OK);
    *enclave.order = (struct order){.extension = SBI_KEYSTONE, .stop_function = KEYSTONE_STOP};
    timed_call(NULL, CALL(SBI_KEYSTONE, KEYSTONE_RUN, enclave.id), KEYSTONE_EDGE_CALL);
    return enclave;
}

void pool_give(void)
{
    timed_call(NULL, POOL_CALL(DORAMI_SBI_GIVE_POOL, POOL, POOL_SIZE), SBI_OK);
}

static uint64_t pool_step(struct pool_cost *cost, struct call call)
{
    uint64_t step = 0;
    uint64_t value = timed_call(cost ? &step : NULL, call, SBI_OK);

    if (cost) {
        cost->total += step;
        cost->longest_call = step > cost->longest_call ? step : cost->longest_call;
    }
    return value;
}

struct enclave pool_create(struct pool_cost *cost, uint64_t slot, uint64_t measured, uint64_t size)
{
    uint64_t base = POOL + slot * (size + DORAMI_CONTROL_SIZE);
    uint64_t shared = SHARED_BUFFERS + slot * SHARED_SIZE;
    uint64_t id = pool_step(cost, POOL_CALL(DORAMI_SBI_CREATE, base, size, shared, SHARED_SIZE));
    struct enclave enclave = {id, base, (void *)shared};

    place_code(SOURCE_IMAGE);
    for (uint64_t done = 0; done < measured; done += DORAMI_LOAD_MAX)
        pool_step(cost, POOL_CALL(DORAMI_SBI_LOAD, id, SOURCE_IMAGE + done, DORAMI_LOAD_MAX));
    while (pool_step(cost, POOL_CALL(DORAMI_SBI_FINISH, id)) == DORAMI_AGAIN)
        continue;
    *enclave.order =
        (struct order){.extension = DORAMI_SBI_EXTENSION, .stop_function = DORAMI_SBI_CALL_HOST};
    if (pool_step(NULL, POOL_CALL(DORAMI_SBI_RUN, id)) != DORAMI_EVENT_CALL)
        fail("an enclave did not start");
    return enclave;
}

void pool_destroy(struct pool_cost *cost, struct enclave enclave)
{
    while (pool_step(cost, POOL_CALL(DORAMI_SBI_DESTROY, enclave.id)) == DORAMI_AGAIN)
        continue;
}
