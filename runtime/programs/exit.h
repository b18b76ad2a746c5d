/* SPDX-License-Identifier: BSD-2-Clause */
/* The end of a thread, of its process and of the enclave. */
#ifndef RUNTIME_PROGRAMS_EXIT_H
#define RUNTIME_PROGRAMS_EXIT_H

#include "runtime/tasks/signal.h"

/* For a dying thread. The enclave ends with its first process. */
_Noreturn void thread_exit(void);
/* Gives up the current process's space, for another or for none. */
void process_leave_space(struct space *next);
/* Frees a zombie, or a process that never ran. */
void process_reap(struct process *process);
/* In debug mode, tells the host where the current thread was. */
void process_report_crash(uint64_t cause, uint64_t address);

#endif
