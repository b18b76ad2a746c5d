/* SPDX-License-Identifier: BSD-2-Clause */
/* Time. It is the host's word, carried forward by the time CSR; the monotonic clock never falls. */
#ifndef RUNTIME_CLOCK_H
#define RUNTIME_CLOCK_H

#include "runtime/linux.h"

#define CLOCK_TICKS 100 /* a second, in times() */

void clock_init(uint64_t tick_rate);
/* Monotonic nanoseconds. */
long clock_now(void);
/* A wait has ended for lack of time. */
void clock_reach(long deadline);

/* Now plus the timespec at an address; NO_DEADLINE for address 0; or an errno. */
long clock_deadline(uint64_t timeout);
/* Writes the time until a deadline as a timespec, unless the address is 0. */
long clock_write_remaining(uint64_t address, long deadline);

long clock_system_call(uint64_t number, const uint64_t *a);

#endif
