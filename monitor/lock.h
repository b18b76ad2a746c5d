/* SPDX-License-Identifier: BSD-2-Clause */
/* A spin lock. No holder waits for another hart, and only the table's takes a second: the view's.
 */
#ifndef MONITOR_LOCK_H
#define MONITOR_LOCK_H

#include <stdatomic.h>

struct lock {
    _Atomic unsigned held;
};

static inline void lock_take(struct lock *lock)
{
    while (atomic_exchange(&lock->held, 1))
        ;
}

static inline void lock_release(struct lock *lock)
{
    atomic_store(&lock->held, 0);
}

#endif
