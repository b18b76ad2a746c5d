/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/clock.h"

#include <linux/futex.h>
#include <linux/time.h>

#include "runtime/files/wait.h"
#include "runtime/machine.h"
#include "runtime/memory/user.h"

/* The year 2116. Sums of two such times still fit. */
#define TIME_MAX     (INT64_MAX / 2)
#define MICROSECONDS 1000000

static struct {
    uint64_t tick_rate;
    uint64_t sampled_at; /* in ticks */
    long sample;         /* the host's monotonic clock then */
    long real_offset;
    long latest;
    long cpu_time;
    bool has_sample;
} state;

void clock_init(uint64_t tick_rate)
{
    host_require(tick_rate <= INT64_MAX / NANOSECONDS);
    memset(&state, 0, sizeof(state));
    state.tick_rate = tick_rate;
}

static void take_sample(void)
{
    struct clocks clocks;

    /* Before the call, so that this clock errs ahead of the host's and no sleep is cut short. */
    state.sampled_at = machine_ticks();
    host_require(host_call(HOST_CLOCKS, 0, 0) == 0);
    host_copy_in(&clocks, host->record, sizeof(clocks));
    host_require(clocks.monotonic < TIME_MAX && clocks.real < TIME_MAX);
    state.sample = (long)clocks.monotonic;
    state.real_offset = (long)clocks.real - state.sample;
    state.has_sample = true;
}

void clock_reach(long deadline)
{
    if (deadline > state.latest)
        state.latest = (long)smaller(deadline, TIME_MAX);
}

long clock_now(void)
{
    uint64_t ticks = machine_ticks() - state.sampled_at;
    long elapsed = 0;

    /* A sample serves for a second. */
    if (state.has_sample && ticks < state.tick_rate)
        elapsed = (long)(ticks * NANOSECONDS / state.tick_rate);
    else
        take_sample();
    clock_reach(state.sample + elapsed);
    return state.latest;
}

static long cpu_time(void)
{
    long reply = host_call(HOST_CPU_TIME, TIME_MAX, 0);

    if (reply > state.cpu_time)
        state.cpu_time = reply;
    return state.cpu_time;
}

static long read_clock(int clock)
{
    switch (clock) {
    case CLOCK_REALTIME:
    case CLOCK_REALTIME_COARSE:
    case CLOCK_TAI: {
        long now = clock_now();

        return now + state.real_offset;
    }
    case CLOCK_MONOTONIC:
    case CLOCK_MONOTONIC_RAW:
    case CLOCK_MONOTONIC_COARSE:
    case CLOCK_BOOTTIME:
        return clock_now();
    case CLOCK_PROCESS_CPUTIME_ID:
    case CLOCK_THREAD_CPUTIME_ID:
        return cpu_time();
    default:
        return -EINVAL;
    }
}

/* As a timespec or, with a `unit` of 1000, as a timeval. Passes an errno on. */
static long write_time(uint64_t address, long time, long unit)
{
    const int64_t parts[] = {time / NANOSECONDS, time % NANOSECONDS / unit};

    return time < 0 ? time : user_write(address, parts, sizeof(parts));
}

static long read_time(uint64_t address)
{
    struct __kernel_timespec time;

    if (user_read(&time, address, sizeof(time)) < 0)
        return -EFAULT;
    if (time.tv_sec < 0 || time.tv_nsec < 0 || time.tv_nsec >= NANOSECONDS)
        return -EINVAL;
    return time.tv_sec < TIME_MAX / NANOSECONDS ? time.tv_sec * NANOSECONDS + time.tv_nsec
                                                : TIME_MAX;
}

long clock_deadline(uint64_t timeout)
{
    long span = timeout ? read_time(timeout) : NO_DEADLINE;

    return span <= 0 || span == NO_DEADLINE ? span : clock_now() + span;
}

/* For a timespec that gives a time on some clock. */
static long deadline_at(uint64_t address, bool real)
{
    long time = read_time(address);

    if (time < 0 || !real)
        return time;
    clock_now();
    return time > state.real_offset ? time - state.real_offset : 0;
}

long clock_write_remaining(uint64_t address, long deadline)
{
    if (!address || deadline == 0)
        return 0;

    long left = deadline - clock_now();

    return write_time(address, left > 0 ? left : 0, 1);
}

static long sleep_on(int clock, bool absolute, uint64_t time, uint64_t remaining)
{
    if (clock != CLOCK_REALTIME && clock != CLOCK_MONOTONIC && clock != CLOCK_BOOTTIME)
        return -EINVAL;
    if (!time)
        return -EFAULT;

    long deadline = absolute ? deadline_at(time, clock == CLOCK_REALTIME) : clock_deadline(time);
    long result = deadline < 0 ? deadline : poll_sleep(deadline);

    if (result == -EINTR && !absolute && clock_write_remaining(remaining, deadline) < 0)
        return -EFAULT;
    return result;
}

/* With one thread, nobody waits to be woken and nobody can wake. */
static long futex(uint64_t address, int operation, uint32_t expected, uint64_t timeout)
{
    int command = operation & FUTEX_CMD_MASK;
    uint32_t value;

    if (address % sizeof(value) != 0)
        return -EINVAL;
    if (command == FUTEX_WAKE || command == FUTEX_WAKE_BITSET || command == FUTEX_REQUEUE ||
        command == FUTEX_CMP_REQUEUE)
        return 0;
    if (command != FUTEX_WAIT && command != FUTEX_WAIT_BITSET)
        return NOT_SERVED;

    long deadline = command == FUTEX_WAIT || !timeout
                        ? clock_deadline(timeout)
                        : deadline_at(timeout, operation & FUTEX_CLOCK_REALTIME);
    long result = deadline < 0 ? deadline : user_read(&value, address, sizeof(value));

    if (result < 0)
        return result;
    if (value != expected)
        return -EAGAIN;
    return poll_sleep(deadline) < 0 ? -EINTR : -ETIMEDOUT;
}

static long change_timer(int which, uint64_t wanted, uint64_t earlier)
{
    uint64_t timer[4];

    if (which != ITIMER_REAL)
        return NOT_SERVED;

    long result = wanted ? host_give_record(wanted, sizeof(timer)) : 0;

    if (result == 0)
        result = host_call(HOST_SET_TIMER, 0, wanted != 0);
    if (result < 0)
        return result;
    host_copy_in(timer, host->record, sizeof(timer));
    host_require((timer[0] | timer[2]) < TIME_MAX && timer[1] < MICROSECONDS &&
                 timer[3] < MICROSECONDS);
    return user_write_optional(earlier, timer, sizeof(timer));
}

static long write_usage(bool of_children, uint64_t address)
{
    static const uint64_t nothing[18];

    if (user_write(address, nothing, sizeof(nothing)) < 0)
        return -EFAULT;
    return of_children ? 0 : write_time(address, cpu_time(), 1000);
}

static long write_times(uint64_t address)
{
    const long tick = NANOSECONDS / CLOCK_TICKS;
    const int64_t times[4] = {cpu_time() / tick};

    return user_write_optional(address, times, sizeof(times)) < 0 ? -EFAULT : clock_now() / tick;
}

long clock_system_call(uint64_t number, const uint64_t *a)
{
    switch (number) {
    case __NR_clock_gettime:
        return write_time(a[1], read_clock((int)a[0]), 1);
    case __NR_gettimeofday:
        if (user_write_optional(a[1], &(uint64_t){0}, sizeof(struct timezone)) < 0)
            return -EFAULT;
        return a[0] ? write_time(a[0], read_clock(CLOCK_REALTIME), 1000) : 0;
    case __NR_clock_getres:
        if (read_clock((int)a[0]) < 0)
            return -EINVAL;
        return a[1] ? write_time(a[1], 1, 1) : 0;
    case __NR_nanosleep:
        return sleep_on(CLOCK_MONOTONIC, false, a[0], a[1]);
    case __NR_clock_nanosleep:
        return sleep_on((int)a[0], a[1] & TIMER_ABSTIME, a[2], a[3]);
    case __NR_futex:
        return futex(a[0], (int)a[1], a[2], a[3]);
    case __NR_setitimer:
        return change_timer((int)a[0], a[1], a[2]);
    case __NR_getitimer:
        return change_timer((int)a[0], 0, a[1]);
    case __NR_getrusage:
        return write_usage((int)a[0] < 0, a[1]);
    case __NR_times:
        return write_times(a[0]);
    default:
        return NOT_SERVED;
    }
}
