/* SPDX-License-Identifier: BSD-2-Clause */
/* The time, in nanoseconds. The host chooses it, but the monotonic clock never falls. */
#ifndef RUNTIME_HOST_CLOCK_H
#define RUNTIME_HOST_CLOCK_H

#include "runtime/host/call.h"
#include "runtime/machine/time_page.h"

/* The year 2116. Sums of two such times still fit. */
#define TIME_MAX    (INT64_MAX / 2)
#define MILLISECOND 1000000L
#define CLOCK_TICKS 100 /* a second, in times() and /proc */

/* The last reading, of any age. A new one costs a trap to the monitor. */
extern long clock_latest;

/* The frame is zeroed, and programs may read it. */
void clock_init(struct time_page *frame, uint64_t tick_rate);
struct time_page *clock_page(void);

long clock_now(void);
long clock_real(void);
/* For counting time spent: it never calls the host, and so stands still if there is no counter. */
long clock_spent(void);

static inline struct __kernel_timespec clock_split(long time)
{
    return (struct __kernel_timespec){time / NANOSECONDS, time % NANOSECONDS};
}

#endif
