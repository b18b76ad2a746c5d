/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/tasks/futex.h"
#include "runtime/calls/table.h"
#include "runtime/tasks/alarm.h"

static long read_absolute(uint64_t address, int clock)
{
    long time = address ? user_read_time(address, 1) : FOREVER;

    return time < 0 || time == FOREVER || clock == CLOCK_OF_MONOTONIC_TIME
               ? time
               : clock_deadline(clock, time);
}

static long futex(uint64_t address, int flags, uint32_t value, const uint64_t *a)
{
    int command = flags & FUTEX_CMD_MASK;
    int clock = (flags & FUTEX_CLOCK_REALTIME) || command == FUTEX_LOCK_PI
                    ? CLOCK_OF_REAL_TIME
                    : CLOCK_OF_MONOTONIC_TIME;
    bool is_absolute =
        command == FUTEX_WAIT_BITSET || command == FUTEX_LOCK_PI || command == FUTEX_LOCK_PI2;
    long deadline = is_absolute             ? read_absolute(a[3], clock)
                    : command == FUTEX_WAIT ? user_read_deadline(a[3])
                                            : 0;
    uint32_t last = a[5];

    if (deadline < 0 || ((flags & FUTEX_CLOCK_REALTIME) && !is_absolute))
        return deadline < 0 ? deadline : -ENOSYS;
    switch (command) {
    case FUTEX_WAIT:
    case FUTEX_WAIT_BITSET:
        return futex_wait(address, flags, value, deadline,
                          is_absolute ? last : FUTEX_BITSET_MATCH_ANY);
    case FUTEX_WAKE:
    case FUTEX_WAKE_BITSET:
        return futex_wake(address, flags, (int)value,
                          command == FUTEX_WAKE ? FUTEX_BITSET_MATCH_ANY : last);
    case FUTEX_REQUEUE:
    case FUTEX_CMP_REQUEUE:
        return futex_requeue(address, a[4], flags, (int)value, (int)a[3],
                             command == FUTEX_REQUEUE ? NULL : &last);
    case FUTEX_WAKE_OP:
        return futex_wake_and_change(address, a[4], flags, (int)value, (int)a[3], last);
    case FUTEX_LOCK_PI:
    case FUTEX_LOCK_PI2:
    case FUTEX_TRYLOCK_PI:
        return futex_lock(address, flags, is_absolute ? deadline : -1);
    case FUTEX_UNLOCK_PI:
        return futex_unlock(address, flags);
    default:
        return -ENOSYS;
    }
}
SERVE(futex, "xxdxxx", futex(a[0], (int)a[1], a[2], a));
