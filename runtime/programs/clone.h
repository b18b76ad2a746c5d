/* SPDX-License-Identifier: BSD-2-Clause */
/* New threads and processes. */
#ifndef RUNTIME_PROGRAMS_CLONE_H
#define RUNTIME_PROGRAMS_CLONE_H

#include "runtime/tasks/task.h"

struct clone_request {
    uint64_t flags;
    uint64_t process_file; /* these three are addresses of numbers */
    uint64_t child_id;
    uint64_t parent_id;
    uint64_t exit_signal;
    uint64_t stack; /* its top; 0 for the caller's */
    uint64_t thread_pointer;
};

/* Sets what each new thread runs. It must call scheduler_arrive first. */
void clone_init(void (*start)(void *));
long clone_task(const struct clone_request *request);

#endif
