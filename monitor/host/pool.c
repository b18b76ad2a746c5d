/* SPDX-License-Identifier: BSD-2-Clause */
/* The host's side of the pool interface; include/dorami/sbi.h describes it. */
#include "monitor/caller.h"
#include "monitor/enclave/run.h"
#include "monitor/enclave/table.h"
#include "monitor/enclave/threads.h"
#include "monitor/host/calls.h"

static struct sbi_result create(struct hart *hart, uint64_t function, const uint64_t *a)
{
    uint64_t contexts = function == DORAMI_SBI_CREATE_THREADED ? a[5] : 1;
    bool keystone = function == DORAMI_SBI_CREATE_KEYSTONE;
    struct enclave wanted = {.kind = POOL_ENCLAVE,
                             .speaks_keystone = keystone,
                             .more_contexts = contexts - 1,
                             .memory = {a[0], a[1]},
                             .shared = {a[2], a[3]}};
    uint64_t header[] = {DORAMI_MEASUREMENT_MAGIC, DORAMI_SBI_VERSION, a[1], a[4]};
    /* The first is too short to be that magic, so no measurement is of both kinds. */
    uint64_t sizes[] = {(uint32_t)a[4], a[4] >> 32, a[5]};
    struct enclave *enclave;

    if ((!keystone && (a[4] & ~(uint64_t)DORAMI_FLAG_DEBUG)) || contexts - 1 >= DORAMI_CONTEXTS_MAX)
        return sbi_error(SBI_INVALID_PARAM);

    enum sbi_error error = enclave_add(&enclave, hart, &wanted);

    return error ? sbi_error(error) : sbi_value(enclave_begin(enclave, keystone ? sizes : header));
}

/* The copy is measured, not the source, which the host can still change. */
static enum sbi_error append(struct enclave *enclave, struct range source)
{
    if (source.size > DORAMI_LOAD_MAX || source.size > enclave->memory.size - enclave->progress)
        return SBI_INVALID_PARAM;
    if (!platform_is_host_ram(source) ||
        !caller_read((void *)(enclave->memory.base + enclave->progress), source.base, source.size,
                     PHYSICAL))
        return SBI_INVALID_ADDRESS;
    enclave_measure(enclave, source.size);
    return SBI_OK;
}

/* The states in which each call accepts an enclave. */
static const uint8_t accepted_states[] = {
    [DORAMI_SBI_LOAD] = ENCLAVE_LOADING,
    [DORAMI_SBI_FINISH] = ENCLAVE_LOADING | ENCLAVE_CLEARING,
    [DORAMI_SBI_DESTROY] = (uint8_t)~ENCLAVE_BUSY,
};

static struct sbi_result __attribute__((noinline)) serve_rest(struct hart *hart, uint64_t function)
{
    const uint64_t *arguments = hart_arguments(hart);

    if (function == DORAMI_SBI_GET_VERSION)
        return sbi_value(DORAMI_SBI_VERSION);
    if (function == DORAMI_SBI_GIVE_POOL)
        return sbi_error(enclave_give_pool(hart, (struct range){arguments[0], arguments[1]}));
    if (function == DORAMI_SBI_CREATE || function == DORAMI_SBI_CREATE_THREADED ||
        function == DORAMI_SBI_CREATE_KEYSTONE)
        return create(hart, function, arguments);
    if (function >= sizeof(accepted_states))
        return sbi_error(SBI_NOT_SUPPORTED);

    struct enclave *enclave = enclave_claim(POOL_ENCLAVE, arguments[0], accepted_states[function]);

    if (!enclave)
        return sbi_error(SBI_INVALID_STATE);
    if (function == DORAMI_SBI_FINISH)
        return sbi_value(enclave_clear_step(enclave) ? 0 : DORAMI_AGAIN);
    if (function == DORAMI_SBI_DESTROY)
        return sbi_value(enclave_destroy_step(hart, enclave) ? 0 : DORAMI_AGAIN);

    enum sbi_error error = append(enclave, (struct range){arguments[1], arguments[2]});

    enclave_release(enclave, ENCLAVE_LOADING);
    return sbi_error(error);
}

/* A run is the one call that has to be quick. */
struct sbi_result pool_serve(struct hart *hart)
{
    const uint64_t *arguments = hart_arguments(hart);
    uint64_t function = hart->registers[REG_A6];
    bool names_thread = function == DORAMI_SBI_RUN_THREAD;

    if (function != DORAMI_SBI_RUN && !names_thread)
        return serve_rest(hart, function);

    uint64_t number = names_thread ? arguments[1] : 0;
    struct enclave *enclave = enclave_find(POOL_ENCLAVE, arguments[0]);
    struct context *context = enclave ? thread_claim(enclave, number) : NULL;

    if (!context)
        return sbi_error(SBI_INVALID_STATE);
    if (names_thread && arguments[2])
        thread_interrupt(enclave, context);
    return enclave_run(hart, enclave, context);
}
