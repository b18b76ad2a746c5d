/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/host/clock.h"

#define TICK_RATE_LEAST 1000
#define TICK_RATE_MAX   (100 * NANOSECONDS)
/* A real clock that differs by less than this is taken to be the same one. */
#define REAL_STEP (10 * MILLISECOND)

static struct time_page *page;
long clock_latest;

static struct clocks ask_host(void)
{
    struct clocks clocks;

    host_call(HOST_CLOCKS, 0, 0);
    host_copy_in(&clocks, host->record, sizeof(clocks));
    host_require(clocks.monotonic < TIME_MAX && clocks.real < TIME_MAX);
    return clocks;
}

static uint64_t read_counter(void)
{
    return page->base +
           (uint64_t)((unsigned __int128)machine_ticks() * page->scale >> TIME_SCALE_SHIFT);
}

static long reach(uint64_t time)
{
    clock_latest = (long)larger(clock_latest, smaller(time, TIME_MAX));
    return clock_latest;
}

long clock_spent(void)
{
    return page->scale ? reach(read_counter()) : clock_latest;
}

/* The host read its clock at some moment between the two readings here. */
static long take_sample(void)
{
    long before = clock_spent();
    struct clocks clocks = ask_host();
    long after = page->scale ? clock_spent() : (before = reach(clocks.monotonic));
    long real = (long)clocks.real;

    if (real < before + page->real_offset - REAL_STEP ||
        real > after + page->real_offset + REAL_STEP)
        page->real_offset = real - before;
    page->fresh_until = page->scale ? after + NANOSECONDS : 0;
    return after;
}

void clock_init(struct time_page *frame, uint64_t tick_rate)
{
    host_require(tick_rate == 0 || (tick_rate >= TICK_RATE_LEAST && tick_rate <= TICK_RATE_MAX));
    page = frame;
    page->scale = tick_rate ? ((uint64_t)NANOSECONDS << TIME_SCALE_SHIFT) / tick_rate : 0;

    uint64_t counter = read_counter();

    page->base = ask_host().monotonic - counter;
    take_sample();
}

struct time_page *clock_page(void)
{
    return page;
}

long clock_now(void)
{
    long now = clock_spent();

    return now < page->fresh_until ? now : take_sample();
}

long clock_real(void)
{
    long now = clock_now();

    return (long)smaller(now + page->real_offset, TIME_MAX);
}
