/* SPDX-License-Identifier: BSD-2-Clause */
/* Limits, priorities and what a process has used. */
#ifndef RUNTIME_CALLS_USAGE_H
#define RUNTIME_CALLS_USAGE_H

#include "runtime/tasks/task.h"

/* Writes a struct rusage, in which all time is the program's own. */
long usage_write(uint64_t address, long spent, size_t resident_pages);
void usage_set_first_limits(struct limit limits[RLIM_NLIMITS]);

#endif
