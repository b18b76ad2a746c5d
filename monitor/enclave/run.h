/* SPDX-License-Identifier: BSD-2-Clause */
/* Running an enclave, and serving its calls. */
#ifndef MONITOR_ENCLAVE_RUN_H
#define MONITOR_ENCLAVE_RUN_H

#include "monitor/enclave/enclave.h"

/* The first four are the events of the pool interface. */
enum outcome {
    OUTCOME_EXIT = DORAMI_EVENT_EXIT,
    OUTCOME_INTERRUPT = DORAMI_EVENT_INTERRUPT,
    OUTCOME_CALL = DORAMI_EVENT_CALL,
    OUTCOME_FAULT = DORAMI_EVENT_FAULT,
    OUTCOME_UNKNOWN_STOP,
    /* The enclave goes on. */
    OUTCOME_CONTINUE = -1,
    OUTCOME_PUTCHAR = -2,
};

/* Runs a context until its host is needed, and releases it. Gives the host's results. */
struct sbi_result enclave_run(struct hart *hart, struct enclave *enclave, struct context *context);

/* Serves the call in `a`, the enclave's a0 to a7. Its view and CSRs are still loaded. */
enum outcome enclave_serve_call(struct enclave *enclave, uint64_t *a);

#endif
