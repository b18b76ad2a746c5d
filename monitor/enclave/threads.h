/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The contexts of a pool enclave. The host decides which run and when. The monitor sees to it that
 * only the enclave adds one, that none runs twice at once, and that none runs during a wipe.
 */
#ifndef MONITOR_ENCLAVE_THREADS_H
#define MONITOR_ENCLAVE_THREADS_H

#include "monitor/enclave/enclave.h"

/* Gives the new context's number, or 0 if there is no room. The caller's CSRs are loaded. */
unsigned thread_add(struct enclave *enclave, uint64_t pc, uint64_t argument);

/* Makes a claimed context resume in its trap handler, if it accepts that at present. */
void thread_interrupt(const struct enclave *enclave, struct context *context);

static inline struct context *thread_context(const struct enclave *enclave, uint64_t number)
{
    return (struct context *)((uint8_t *)enclave->context + number * DORAMI_CONTROL_SIZE);
}

/* That context, for this hart alone, or NULL. Until its release no one can claim the enclave. */
static inline struct context *thread_claim(struct enclave *enclave, uint64_t number)
{
    uint64_t state = atomic_load_explicit(&enclave->state, memory_order_relaxed);

    /* Its sc also drops a reservation that another context may have left on this hart. */
    do {
        if (state % ENCLAVE_RUNNER != ENCLAVE_FRESH)
            return NULL;
    } while (!atomic_compare_exchange_weak(&enclave->state, &state, state + ENCLAVE_RUNNER));

    if ((number == 0 || number <= atomic_load(&enclave->context->last_context)) &&
        !atomic_exchange(&thread_context(enclave, number)->is_running, true))
        return thread_context(enclave, number);
    atomic_fetch_sub(&enclave->state, ENCLAVE_RUNNER);
    return NULL;
}

static inline void thread_release(struct enclave *enclave, struct context *context, bool has_ended)
{
    if (has_ended)
        atomic_fetch_or(&enclave->state, ENCLAVE_EXITED);
    atomic_store_explicit(&context->is_running, false, memory_order_release);
    atomic_fetch_sub(&enclave->state, ENCLAVE_RUNNER);
}

#endif
