/* SPDX-License-Identifier: BSD-2-Clause */
/* The calls that an enclave may make: those of its own interface, and two legacy ones. */
#include "monitor/enclave/run.h"
#include "monitor/enclave/secrets.h"
#include "monitor/enclave/threads.h"
#include "monitor/keystone.h"

enum {
    STOP_YIELD,
    STOP_EDGE_CALL
};

static enum keystone_status keystone_status(enum sbi_error error)
{
    return error == SBI_INVALID_ADDRESS ? KEYSTONE_INACCESSIBLE : error ? KEYSTONE_BAD_ARGUMENT : 0;
}

static enum outcome reply(uint64_t *a, int64_t status, uint64_t value)
{
    a[0] = status;
    a[1] = value;
    return OUTCOME_CONTINUE;
}

static enum outcome __attribute__((noinline)) serve_keystone(struct enclave *enclave, uint64_t *a)
{
    switch (a[6]) {
    case KEYSTONE_EXIT:
        return OUTCOME_EXIT;
    case KEYSTONE_RANDOM:
        /* Eyrie ignores the status, and would hand out zeros. */
        return secrets_random(&a[1]) ? reply(a, KEYSTONE_OK, a[1]) : OUTCOME_FAULT;
    case KEYSTONE_ATTEST:
        return reply(a, keystone_status(secrets_attest(enclave, a[0], a[1], a[2], 0)), 0);
    case KEYSTONE_SEALING_KEY:
        return reply(a, keystone_status(secrets_sealing_key(enclave, a[0], a[1], a[2])), 0);
    default:
        return reply(a, keystone_refusal(a[6], KEYSTONE_HOST_FUNCTIONS), 0);
    }
}

static enum outcome stop_keystone(uint64_t *a)
{
    if (a[0] != STOP_EDGE_CALL)
        return a[0] == STOP_YIELD ? OUTCOME_INTERRUPT : OUTCOME_UNKNOWN_STOP;
    a[0] = KEYSTONE_OK;
    return OUTCOME_CALL;
}

static enum outcome __attribute__((noinline)) serve_pool(struct enclave *enclave, uint64_t *a)
{
    switch (a[6]) {
    case DORAMI_SBI_EXIT:
        return OUTCOME_EXIT;
    case DORAMI_SBI_RANDOM:
        return secrets_random(&a[1]) ? reply(a, SBI_OK, a[1]) : reply(a, SBI_FAILED, 0);
    case DORAMI_SBI_ATTEST:
        return reply(a, secrets_attest(enclave, a[0], a[1], a[2], a[3]), 0);
    case DORAMI_SBI_SEALING_KEY:
        return reply(a, secrets_sealing_key(enclave, a[0], a[1], a[2]), 0);
    case DORAMI_SBI_AUTHOR_KEY:
        return reply(a, secrets_author_key(enclave, a), 0);
    case DORAMI_SBI_ENABLE_THREADS:
        atomic_store(&enclave->context->takes_interrupts, true);
        return reply(a, SBI_OK, 1 + enclave->more_contexts);
    case DORAMI_SBI_ADD_THREAD:
        a[1] = thread_add(enclave, a[0], a[1]);
        return reply(a, a[1] != 0 ? SBI_OK : SBI_FAILED, a[1]);
    default:
        return reply(a, SBI_NOT_SUPPORTED, 0);
    }
}

static enum outcome call_host(uint64_t *a)
{
    reply(a, SBI_OK, 0);
    return OUTCOME_CALL;
}

enum outcome enclave_serve_call(struct enclave *enclave, uint64_t *a)
{
    if (enclave->speaks_keystone && a[7] == SBI_KEYSTONE)
        return a[6] == KEYSTONE_STOP ? stop_keystone(a) : serve_keystone(enclave, a);
    if (!enclave->speaks_keystone && a[7] == DORAMI_SBI_EXTENSION)
        return a[6] == DORAMI_SBI_CALL_HOST ? call_host(a) : serve_pool(enclave, a);
    if (enclave->speaks_keystone && a[7] == EYRIE_GIVES_UP)
        return OUTCOME_FAULT;
    if (a[7] == SBI_LEGACY_PUTCHAR)
        return OUTCOME_PUTCHAR;
    /* Eyrie sets a timer at boot and needs no tick. The deadline stays the host's. */
    if (a[7] == SBI_LEGACY_SET_TIMER)
        return reply(a, SBI_OK, a[1]);
    return reply(a, SBI_NOT_SUPPORTED, a[7] < SBI_BASE ? a[1] : 0);
}
