/* SPDX-License-Identifier: BSD-2-Clause */
/* Futexes. Each function gives what the system call does, and `flags` may hold FUTEX_PRIVATE_FLAG.
 */
#ifndef RUNTIME_TASKS_FUTEX_H
#define RUNTIME_TASKS_FUTEX_H

#include <linux/futex.h>

#include "runtime/tasks/task.h"

long futex_wait(uint64_t address, int flags, uint32_t expected, long deadline, uint32_t bits);
long futex_wake(uint64_t address, int flags, int count, uint32_t bits);
/* `expected` may be NULL. */
long futex_requeue(uint64_t address, uint64_t to, int flags, int woken, int moved,
                   const uint32_t *expected);
long futex_wake_and_change(uint64_t address, uint64_t other, int flags, int count, int other_count,
                           uint32_t change);
/* The locks that inherit priority, of which all threads have the same. A deadline of -1 only tries.
 */
long futex_lock(uint64_t address, int flags, long deadline);
long futex_unlock(uint64_t address, int flags);

/* Tells those who wait for the current thread, or for its locks, that it is leaving its space. */
void futexes_abandon(void);

#endif
