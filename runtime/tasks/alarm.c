/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/tasks/alarm.h"

#include "runtime/memory/heap.h"
#include "runtime/tasks/user.h"

/* A negative clock holds the complement of a task's number, above these bits. */
#define TASK_CLOCK_SHIFT  3
#define TASK_CLOCK_THREAD 4
#define TASK_CLOCK_KIND   3
#define TASK_CLOCK_SPENT  2

/* REALTIME, its COARSE and ALARM forms, and TAI; MONOTONIC, RAW, COARSE, BOOTTIME and its ALARM. */
#define REAL_CLOCKS      0x921
#define MONOTONIC_CLOCKS 0x2D2
#define CLOCKS           12

/* So that a short interval cannot starve the program. */
#define PERIOD_LEAST (MILLISECOND / 4)

static int task_clock(int id, bool of_thread)
{
    return (int)(~(unsigned)id << TASK_CLOCK_SHIFT) | (of_thread ? TASK_CLOCK_THREAD : 0) |
           TASK_CLOCK_SPENT;
}

int clock_pin(int clock)
{
    bool is_own = clock < 0 && ~clock >> TASK_CLOCK_SHIFT == 0 &&
                  (clock & TASK_CLOCK_KIND) != TASK_CLOCK_KIND;

    if (clock == CLOCK_OF_THREAD || (is_own && (clock & TASK_CLOCK_THREAD)))
        return task_clock(thread_id(current), true);
    return clock == CLOCK_OF_PROCESS || is_own ? task_clock(process_id(current->process), false)
                                               : clock;
}

long clock_read(int clock)
{
    clock = clock_pin(clock);
    if (clock >= 0 && clock < CLOCKS && (MONOTONIC_CLOCKS >> clock & 1))
        return clock_now();
    if (clock >= 0)
        return clock < CLOCKS && (REAL_CLOCKS >> clock & 1) ? clock_real() : -EINVAL;
    if ((clock & TASK_CLOCK_KIND) == TASK_CLOCK_KIND)
        return -EINVAL;
    /* Without a counter, time passes only when the host is asked. */
    clock_now();

    int id = ~clock >> TASK_CLOCK_SHIFT;
    const struct thread *thread = thread_find(id);
    const struct process *process = process_find(id);

    if (clock & TASK_CLOCK_THREAD)
        return thread ? thread_spent(thread) : -EINVAL;
    return process ? process_spent(process) : -EINVAL;
}

long clock_deadline(int clock, long time)
{
    long now = clock_read(clock);

    if (now < 0 || now >= time)
        return now < 0 ? FOREVER : 0;

    long span = clock_pin(clock) < 0 ? (time - now) / cpu_count + MILLISECOND : time - now;

    return clock_now() + (long)smaller(span, TIME_MAX);
}

static void fire(struct timer *timer)
{
    struct alarm *alarm = CONTAINER(timer, struct alarm, timer);
    long now = clock_read(alarm->clock);
    uint64_t count =
        now < alarm->due ? 0 : 1 + (alarm->interval ? (now - alarm->due) / alarm->interval : 0);

    if (count > 0)
        alarm->due = alarm->interval ? alarm->due + (long)count * alarm->interval : 0;
    if (alarm->due)
        timer_set(timer, (long)larger(clock_deadline(alarm->clock, alarm->due),
                                      clock_now() + (count ? PERIOD_LEAST : 1)));
    if (count > 0)
        alarm->ring(alarm, count);
}

void alarm_set(struct alarm *alarm, long due, long interval)
{
    alarm->timer.fire = fire;
    alarm->due = due;
    alarm->interval = interval;
    timer_set(&alarm->timer, due ? clock_deadline(alarm->clock, due) : FOREVER);
}

long alarm_describe(const struct alarm *alarm, uint64_t address, long unit)
{
    long now = alarm->due ? clock_read(alarm->clock) : -1;
    long left = now < 0 ? 0 : alarm->due - now > unit ? alarm->due - now : unit;

    return user_write_time(address, alarm->interval, unit) < 0
               ? -EFAULT
               : user_write_time(address + 2 * sizeof(int64_t), left, unit);
}

long alarm_change(struct alarm *alarm, uint64_t wanted, uint64_t earlier, bool is_absolute,
                  long unit)
{
    long interval = user_read_time(wanted, unit);
    long time = user_read_time(wanted + 2 * sizeof(int64_t), unit);

    if (interval < 0 || time < 0)
        return interval < 0 ? interval : time;

    long result = earlier ? alarm_describe(alarm, earlier, unit) : 0;

    alarm_set(alarm, time && !is_absolute ? time + clock_read(alarm->clock) : time, interval);
    return result;
}

static void signal_process(struct alarm *alarm, uint64_t count)
{
    struct process_alarm *own = CONTAINER(alarm, struct process_alarm, alarm);
    struct thread *thread = own->thread ? thread_find(own->thread) : NULL;
    struct process *process = own->process;

    if (own->details.code == SI_TIMER)
        own->details.overruns = (int)smaller(count - 1, INT32_MAX);
    if (own->branch.key == ALARM_CPU_LIMIT &&
        (uint64_t)process_spent(process) / NANOSECONDS >= process->has.limits[RLIMIT_CPU].hard)
        process_kill(process, SIGKILL);
    if (!own->thread || (thread && thread->process == process))
        signal_send(process, thread, &own->details);
}

struct process_alarm *process_alarm_find(const struct process *process, uint64_t key)
{
    return CONTAINER(tree_find(&process->alarms, key), struct process_alarm, branch);
}

struct process_alarm *process_alarm_add(struct process *process, uint64_t key, int clock,
                                        int signal)
{
    struct process_alarm *own = heap_take(sizeof(*own));

    if (!own)
        return NULL;
    own->alarm.clock = clock;
    own->alarm.ring = signal_process;
    own->process = process;
    own->details = (struct signal_details){.signal = signal, .code = SI_KERNEL};
    tree_insert(&process->alarms, &own->branch, key);
    return own;
}

void process_alarms_remove(struct process *process, uint64_t first, uint64_t last)
{
    TREE_EACH (own, &process->alarms, first, struct process_alarm, branch) {
        if (own->branch.key > last)
            return;
        timer_set(&own->alarm.timer, FOREVER);
        tree_remove(&process->alarms, &own->branch);
        heap_give(own);
    }
}

void process_alarm_limit_cpu(struct process *process)
{
    uint64_t seconds = process->has.limits[RLIMIT_CPU].soft;

    process_alarms_remove(process, ALARM_CPU_LIMIT, ALARM_CPU_LIMIT);
    if (seconds >= TIME_MAX / NANOSECONDS)
        return;

    struct process_alarm *own = process_alarm_add(process, ALARM_CPU_LIMIT,
                                                  task_clock(process_id(process), false), SIGXCPU);

    if (own)
        alarm_set(&own->alarm, (long)seconds * NANOSECONDS + 1, NANOSECONDS);
}
