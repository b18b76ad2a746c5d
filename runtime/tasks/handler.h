/* SPDX-License-Identifier: BSD-2-Clause */
/* Running a program's signal handlers. */
#ifndef RUNTIME_TASKS_HANDLER_H
#define RUNTIME_TASKS_HANDLER_H

#include "runtime/tasks/signal.h"

/*
 * Acts on the signals that are ready. `interrupted` says that the registers hold an EINTR for a
 * call that can start again with this first argument.
 */
void signals_deliver(bool interrupted, uint64_t first_argument);
/* For a fault, which can be neither blocked nor ignored. False if it ends the process. */
bool signal_force(const struct signal_details *details);
/* rt_sigreturn. Gives the restored a0. */
long signal_return(void);
long signal_change_stack(uint64_t wanted, uint64_t earlier);

#endif
