/* SPDX-License-Identifier: BSD-2-Clause */
/* The host's side of the pool interface; include/dorami/sbi.h describes it. */
#include "monitor/caller.h"
#include "monitor/enclave/run.h"
#include "monitor/enclave/table.h"
#include "monitor/enclave/threads.h"
#include "monitor/host/calls.h"

static struct sbi_result create(struct hart *hart, const uint64_t *arguments, uint64_t contexts)
{
    struct enclave wanted = {.kind = POOL_ENCLAVE,
                             .more_contexts = contexts - 1,
                             .memory = {arguments[0], arguments[1]},
                             .shared = {arguments[2], arguments[3]}};
    uint64_t flags = arguments[4];
    uint64_t header[] = {DORAMI_MEASUREMENT_MAGIC, DORAMI_SBI_VERSION, wanted.memory.size, flags};
    struct enclave *enclave;

    if ((flags & ~(uint64_t)DORAMI_FLAG_DEBUG) || contexts - 1 >= DORAMI_CONTEXTS_MAX)
        return sbi_error(SBI_INVALID_PARAM);

    enum sbi_error error = enclave_add(&enclave, hart, &wanted);

    if (error != SBI_OK)
        return sbi_error(error);

    unsigned id = enclave->id;

    enclave_begin(enclave, header, sizeof(header));
    enclave->context->flags = flags;
    enclave->context->registers[REG_A3] = flags;
    enclave_release(enclave, ENCLAVE_LOADING);
    return sbi_value(id);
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

static struct sbi_result finish(struct enclave *enclave)
{
    bool done = enclave_clear_step(enclave);

    enclave_release(enclave, done ? ENCLAVE_FRESH : ENCLAVE_CLEARING);
    return sbi_value(done ? 0 : DORAMI_AGAIN);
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
    if (function == DORAMI_SBI_CREATE || function == DORAMI_SBI_CREATE_THREADED)
        return create(hart, arguments, function == DORAMI_SBI_CREATE ? 1 : arguments[5]);
    if (function >= sizeof(accepted_states))
        return sbi_error(SBI_NOT_SUPPORTED);

    struct enclave *enclave = enclave_claim(POOL_ENCLAVE, arguments[0], accepted_states[function]);

    if (!enclave)
        return sbi_error(SBI_INVALID_STATE);
    if (function == DORAMI_SBI_FINISH)
        return finish(enclave);
    if (function == DORAMI_SBI_DESTROY)
        return sbi_value(enclave_destroy_step(hart, enclave) ? 0 : DORAMI_AGAIN);

    enum sbi_error error = append(enclave, (struct range){arguments[1], arguments[2]});

    enclave_release(enclave, ENCLAVE_LOADING);
    return sbi_error(error);
}

static struct sbi_result __attribute__((noinline))
run_interrupted(struct hart *hart, struct enclave *enclave, struct context *context)
{
    thread_interrupt(enclave, context);
    return enclave_run(hart, enclave, context);
}

static inline struct sbi_result run(struct hart *hart, uint64_t number, bool interrupt)
{
    struct enclave *enclave = enclave_find(POOL_ENCLAVE, hart_arguments(hart)[0]);
    struct context *context = enclave ? thread_claim(enclave, number) : NULL;

    if (!context)
        return sbi_error(SBI_INVALID_STATE);
    return interrupt ? run_interrupted(hart, enclave, context)
                     : enclave_run(hart, enclave, context);
}

/* A run is the one call that has to be quick. */
struct sbi_result pool_serve(struct hart *hart)
{
    uint64_t function = hart->registers[REG_A6];

    if (function == DORAMI_SBI_RUN)
        return run(hart, 0, false);
    if (function == DORAMI_SBI_RUN_THREAD)
        return run(hart, hart_arguments(hart)[1], hart_arguments(hart)[2]);
    return serve_rest(hart, function);
}
