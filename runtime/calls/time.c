/* SPDX-License-Identifier: BSD-2-Clause */
/* Clocks, sleeps and timers. */
#include "runtime/calls/table.h"
#include "runtime/files/descriptors.h"
#include "runtime/kinds/events.h"

#define MICROSECOND   1000
#define TIMER_FLAGS   3 /* absolute, and to be cancelled if the clock is set, which it never is */
#define CLOCK_OF_BOOT 7
/* MONOTONIC_RAW and the two COARSE clocks. */
#define SLEEPLESS_CLOCKS 0x70

enum {
    NOTIFY_BY_SIGNAL,
    NOTIFY_NOT,
    NOTIFY_BY_THREAD,
    NOTIFY_ONE_THREAD = 4
};

static long give_time(uint64_t address, long time, long unit)
{
    return time < 0 ? time : user_write_time(address, time, unit);
}

/* The vDSO and this call must not go back on each other, whatever the counter does. */
static long tell_time(int clock, uint64_t address)
{
    long time = clock_read(clock);
    uint64_t *latest =
        clock == CLOCK_OF_MONOTONIC_TIME
            ? space_reach(current->process->space, VDSO_PAGE - LATEST_PAGE_DISTANCE, true)
            : NULL;

    for (uint64_t seen = 0;
         latest && !__atomic_compare_exchange_n(latest, &seen, time, false, __ATOMIC_RELAXED,
                                                __ATOMIC_RELAXED);)
        time = (long)larger(time, smaller(seen, TIME_MAX));
    return give_time(address, time, 1);
}
SERVE(clock_gettime, "dx", tell_time((int)a[0], a[1]));
SERVE(clock_getres, "dx", clock_read((int)a[0]) < 0 ? -EINVAL : a[1] ? give_time(a[1], 1, 1) : 0);
SERVE(gettimeofday, "xx",
      a[0] && give_time(a[0], clock_real(), MICROSECOND) < 0
          ? -EFAULT
          : user_write_optional(a[1], &(uint64_t){0}, sizeof(uint64_t)));
SERVE(clock_settime, "dx", (int)a[0] == CLOCK_OF_REAL_TIME ? -EPERM : -EINVAL);
SERVE(settimeofday, "xx", -EPERM);

static long check_timer_clock(int clock)
{
    return clock_read(clock) < 0                           ? -EINVAL
           : clock >= 0 && (SLEEPLESS_CLOCKS >> clock & 1) ? -EOPNOTSUPP
                                                           : 0;
}

static long sleep(int clock, bool is_absolute, uint64_t address, uint64_t remainder)
{
    long result = clock == CLOCK_OF_THREAD ? -EINVAL : check_timer_clock(clock);
    long time = result < 0 ? result : user_read_time(address, 1);

    if (time < 0)
        return time;
    if (!is_absolute && clock_pin(clock) >= 0)
        clock = CLOCK_OF_MONOTONIC_TIME;
    time += is_absolute ? 0 : clock_read(clock);
    for (long deadline; result != -EINTR && (deadline = clock_deadline(clock, time)) > 0;) {
        current->is_woken = false;
        result = wait_until(deadline);
    }
    if (result != -EINTR)
        return 0;
    time -= clock_read(clock);
    return !is_absolute && remainder && give_time(remainder, time > 0 ? time : 0, 1) < 0 ? -EFAULT
                                                                                         : -EINTR;
}
SERVE(nanosleep, "xx", sleep(CLOCK_OF_MONOTONIC_TIME, false, a[0], a[1]));
SERVE(clock_nanosleep, "dxxx", sleep((int)a[0], a[1] & TIMER_IS_ABSOLUTE, a[2], a[3]));

static long use_interval_timer(unsigned which, bool sets, uint64_t wanted, uint64_t earlier)
{
    static const int signals[] = {SIGALRM, SIGVTALRM, SIGPROF};

    if (which >= COUNT_OF(signals))
        return -EINVAL;

    struct process_alarm *own = process_alarm_find(current->process, which);

    if (!own &&
        !(own = process_alarm_add(current->process, which,
                                  which ? clock_pin(CLOCK_OF_PROCESS) : CLOCK_OF_MONOTONIC_TIME,
                                  signals[which])))
        return -ENOMEM;
    if (wanted)
        return alarm_change(&own->alarm, wanted, earlier, false, MICROSECOND);

    long result = earlier || !sets ? alarm_describe(&own->alarm, earlier, MICROSECOND) : 0;

    if (sets)
        alarm_set(&own->alarm, 0, 0);
    return result;
}
SERVE(getitimer, "dx", use_interval_timer(a[0], false, 0, a[1]));
SERVE(setitimer, "dxx", use_interval_timer(a[0], true, a[1], a[2]));

static long create_timer(int clock, uint64_t event_address, uint64_t id_address)
{
    const struct branch *last = tree_at_most(&current->process->alarms, UINT64_MAX);
    int id = last && last->key >= ALARM_POSIX ? (int)(last->key - ALARM_POSIX + 1) : 0;
    struct {
        uint64_t value;
        int signal, manner, thread;
    } event = {id, SIGALRM, NOTIFY_BY_SIGNAL, 0};
    long result = check_timer_clock(clock);

    if (result < 0 || (result = user_read_optional(&event, event_address, sizeof(event))) < 0)
        return result;

    const struct thread *thread =
        event.manner == NOTIFY_ONE_THREAD && event.thread ? thread_find(event.thread) : NULL;

    if ((event.manner != NOTIFY_NOT && (event.signal < 1 || event.signal > SIGNALS)) ||
        ((unsigned)event.manner > NOTIFY_BY_THREAD &&
         (!thread || thread->process != current->process)))
        return -EINVAL;
    if (user_write(id_address, &id, sizeof(id)) < 0)
        return -EFAULT;

    struct process_alarm *own =
        id == INT32_MAX
            ? NULL
            : process_alarm_add(current->process, ALARM_POSIX + (uint64_t)id, clock_pin(clock),
                                event.manner == NOTIFY_NOT ? 0 : event.signal);

    if (!own)
        return -EAGAIN;
    own->thread = thread ? event.thread : 0;
    own->details.code = SI_TIMER;
    own->details.timer = id;
    own->details.value = event.value;
    return 0;
}
SERVE(timer_create, "dxx", create_timer((int)a[0], a[1], a[2]));

static struct process_alarm *timer_of(uint64_t id)
{
    return process_alarm_find(current->process, ALARM_POSIX + (uint64_t)(uint32_t)id);
}

static long delete_timer(uint64_t id)
{
    const struct process_alarm *own = timer_of(id);

    if (own)
        process_alarms_remove(current->process, own->branch.key, own->branch.key);
    return own ? 0 : -EINVAL;
}
SERVE(timer_settime, "dxxx",
      timer_of(a[0]) && a[2]
          ? alarm_change(&timer_of(a[0])->alarm, a[2], a[3], a[1] & TIMER_IS_ABSOLUTE, 1)
          : -EINVAL);
SERVE(timer_gettime, "dx",
      timer_of(a[0]) ? alarm_describe(&timer_of(a[0])->alarm, a[1], 1) : -EINVAL);
SERVE(timer_getoverrun, "d", timer_of(a[0]) ? timer_of(a[0])->details.overruns : -EINVAL);
SERVE(timer_delete, "d", delete_timer(a[0]));

static long make_timer_file(unsigned clock, unsigned flags)
{
    if ((flags & ~(O_NONBLOCK | O_CLOEXEC)) ||
        (clock > CLOCK_OF_MONOTONIC_TIME && clock != CLOCK_OF_BOOT))
        return -EINVAL;
    return descriptor_add(timer_file_new((int)clock, flags & O_NONBLOCK), 0, flags & O_CLOEXEC);
}
SERVE(timerfd_create, "dx", make_timer_file(a[0], a[1]));

static long use_timer_file(int number, bool sets, unsigned flags, uint64_t wanted, uint64_t earlier)
{
    HELD_FILE(file, descriptor_get(number));
    struct alarm *alarm = file ? timer_file_alarm(file, false) : NULL;

    if (!alarm || (flags & ~TIMER_FLAGS))
        return file ? -EINVAL : -EBADF;

    long result = sets ? alarm_change(alarm, wanted, earlier, flags & TIMER_IS_ABSOLUTE, 1)
                       : alarm_describe(alarm, earlier, 1);

    timer_file_alarm(file, sets && result == 0);
    /* One that is due already has expired when this returns. */
    timers_fire();
    return result;
}
SERVE(timerfd_settime, "dxxx", use_timer_file((int)a[0], true, a[1], a[2], a[3]));
SERVE(timerfd_gettime, "dx", use_timer_file((int)a[0], false, 0, 0, a[1]));
