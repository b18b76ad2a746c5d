/* SPDX-License-Identifier: BSD-2-Clause */
/* Signals. An enclave gets no interrupts, so they reach the program only after its own traps. */
#ifndef RUNTIME_SIGNALS_H
#define RUNTIME_SIGNALS_H

#include "runtime/linux.h"

struct fault {
    int signal;
    int code;
    uint64_t address;
};

void signals_init(void);
void signals_raise(int signal);

/* Whether a signal waits that the program neither blocks nor ignores. */
bool signals_are_ready(void);
/* Whether the first such signal has SA_RESTART. */
bool signals_want_restart(void);
/* Blocks the set at an address instead, unless that is 0, until this system call ends. */
long signals_block_for_call(uint64_t set, uint64_t size);

/* These three change the program's registers. */
void signals_deliver(void);
/* False if the program has no handler that can run. */
bool signals_catch_fault(const struct fault *fault);
void signals_return(void);

long signals_system_call(uint64_t number, const uint64_t *a);

#endif
