/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/calls/usage.h"

#include "runtime/calls/table.h"
#include "runtime/files/descriptors.h"
#include "runtime/programs/stack.h"
#include "runtime/tasks/alarm.h"

#define USAGE_WORDS       18
#define NICENESS_BIAS     20
#define ALL_CPUS          ((1UL << cpu_count) - 1)
#define PRIORITY_REAL_MAX 99

enum {
    USAGE_OF_CHILDREN = -1,
    USAGE_OF_PROCESS,
    USAGE_OF_THREAD,

    PRIORITY_OF_PROCESS = 0,
    PRIORITY_OF_GROUP,
    PRIORITY_OF_USER,

    POLICY_OTHER = 0,
    POLICY_FIFO,
    POLICY_ROUND_ROBIN,
    POLICY_BATCH,
    POLICY_IDLE = 5,
    POLICY_DEADLINE
};

long usage_write(uint64_t address, long spent, size_t resident_pages)
{
    const int64_t usage[USAGE_WORDS] = {
        spent / NANOSECONDS,
        spent % NANOSECONDS / 1000, [4] = (int64_t)(resident_pages * PAGE_SIZE / 1024)};

    return user_write(address, usage, sizeof(usage));
}

static long tell_usage(int who, uint64_t address)
{
    if (who == USAGE_OF_CHILDREN)
        return usage_write(address, current->process->children_spent, 0);
    if (who != USAGE_OF_PROCESS && who != USAGE_OF_THREAD)
        return -EINVAL;
    return usage_write(address,
                       clock_read(who == USAGE_OF_THREAD ? CLOCK_OF_THREAD : CLOCK_OF_PROCESS),
                       current->process->space->resident);
}
SERVE(getrusage, "dx", tell_usage((int)a[0], a[1]));

static long tell_times(uint64_t address)
{
    const long tick = NANOSECONDS / CLOCK_TICKS;
    const int64_t times[4] = {clock_read(CLOCK_OF_PROCESS) / tick, 0,
                              current->process->children_spent / tick};

    return user_write_optional(address, times, sizeof(times)) < 0 ? -EFAULT : clock_now() / tick;
}
SERVE(times, "x", tell_times(a[0]));

void usage_set_first_limits(struct limit limits[RLIM_NLIMITS])
{
    for (size_t i = 0; i < RLIM_NLIMITS; i++)
        limits[i] = (struct limit){UNLIMITED, UNLIMITED};
    limits[RLIMIT_STACK].soft = 8 << 20;
    limits[RLIMIT_CORE].soft = 0;
    limits[RLIMIT_NOFILE] = (struct limit){1024, 65536};
    limits[RLIMIT_NPROC] = limits[RLIMIT_SIGPENDING] = (struct limit){THREADS_MAX, THREADS_MAX};
    limits[RLIMIT_NICE] = limits[RLIMIT_RTPRIO] = (struct limit){0, 0};
}

static long change_limit(int id, unsigned resource, uint64_t wanted, uint64_t earlier)
{
    struct process *process = process_find(id);
    struct limit limit;

    if (user_read_optional(&limit, wanted, sizeof(limit)) < 0)
        return -EFAULT;
    if (!process || !process_may_touch(process))
        return process ? -EPERM : -ESRCH;
    if (resource >= RLIM_NLIMITS || (wanted && limit.soft > limit.hard))
        return -EINVAL;

    struct limit old = process->has.limits[resource];

    if (wanted && ((limit.hard > old.hard && !is_root()) ||
                   (resource == RLIMIT_NOFILE && limit.hard > DESCRIPTORS_MAX)))
        return -EPERM;
    if (wanted && !process->is_zombie) {
        process->has.limits[resource] = limit;
        if (resource == RLIMIT_CPU)
            process_alarm_limit_cpu(process);
        if (resource == RLIMIT_STACK)
            stack_grow(process->space, limit.soft);
    }
    return user_write_optional(earlier, &old, sizeof(old));
}
SERVE(prlimit64, "ddxx", change_limit((int)a[0], a[1], a[2], a[3]));
SERVE(getrlimit, "dx", a[1] ? change_limit(0, a[0], 0, a[1]) : -EFAULT);
SERVE(setrlimit, "dx", a[1] ? change_limit(0, a[0], a[1], 0) : -EFAULT);

static bool is_named(const struct process *process, int kind, int id)
{
    const struct heritage *own = &current->process->has;

    if (kind == PRIORITY_OF_PROCESS)
        return process == (thread_find(id) ? thread_find(id)->process : process_find(id));
    if (kind == PRIORITY_OF_GROUP)
        return process->has.group_id == (id ? id : own->group_id);
    return process->has.user.real == (id ? (uint32_t)id : own->user.real);
}

/* It is kept and told, but all threads take equal turns. */
static long use_priority(unsigned kind, int id, bool sets, int niceness)
{
    long result = kind > PRIORITY_OF_USER ? -EINVAL : -ESRCH;

    niceness = niceness < -NICENESS_BIAS  ? -NICENESS_BIAS
               : niceness < NICENESS_BIAS ? niceness
                                          : NICENESS_BIAS - 1;
    PROCESS_EACH (process) {
        if (result == -EINVAL || !is_named(process, (int)kind, id))
            continue;
        if (sets &&
            (!process_may_touch(process) || (niceness < process->has.niceness && !is_root())))
            return process_may_touch(process) ? -EACCES : -EPERM;
        if (sets)
            process->has.niceness = niceness;
        result =
            sets ? 0 : (long)larger(result < 0 ? 0 : result, NICENESS_BIAS - process->has.niceness);
    }
    return result;
}
SERVE(getpriority, "dd", use_priority(a[0], (int)a[1], false, 0));
SERVE(setpriority, "ddd", use_priority(a[0], (int)a[1], true, (int)a[2]));

static long check_thread(int id)
{
    return id < 0 ? -EINVAL : thread_find(id) || id == FIRST_PARENT_ID ? 0 : -ESRCH;
}

/* Likewise: which hart runs a thread is the host's choice. */
static long use_affinity(int id, uint32_t size, uint64_t address, bool sets)
{
    struct thread *thread = thread_find(id);
    uint64_t mask = 0;

    if (!thread || (!sets && (size == 0 || size % sizeof(mask))))
        return thread ? -EINVAL : -ESRCH;
    if (!sets)
        return user_write(address, &(uint64_t){thread->affinity & ALL_CPUS}, sizeof(mask)) < 0
                   ? -EFAULT
                   : (long)sizeof(mask);
    if (user_read(&mask, address, smaller(size, sizeof(mask))) < 0)
        return -EFAULT;
    if (mask & ALL_CPUS)
        thread->affinity = mask;
    return mask & ALL_CPUS ? 0 : -EINVAL;
}
SERVE(sched_getaffinity, "ddx", use_affinity((int)a[0], a[1], a[2], false));
SERVE(sched_setaffinity, "ddx", use_affinity((int)a[0], a[1], a[2], true));
SERVE(sched_yield, "", (thread_yield(), 0));

static long priority_bound(unsigned policy, int real_time)
{
    if (policy == POLICY_FIFO || policy == POLICY_ROUND_ROBIN)
        return real_time;
    return policy <= POLICY_BATCH || policy == POLICY_IDLE || policy == POLICY_DEADLINE ? 0
                                                                                        : -EINVAL;
}
SERVE(sched_get_priority_min, "d", priority_bound(a[0], 1));
SERVE(sched_get_priority_max, "d", priority_bound(a[0], PRIORITY_REAL_MAX));

static long set_policy(int id, int policy, uint64_t address)
{
    int priority = 0;
    long result = address ? check_thread(id) : -EINVAL;

    if (result < 0 || (result = user_read(&priority, address, sizeof(priority))) < 0)
        return result;
    if (priority < priority_bound(policy, 1) ||
        priority > priority_bound(policy, PRIORITY_REAL_MAX) || priority < 0)
        return -EINVAL;
    return policy == POLICY_OTHER ? 0 : -EPERM;
}
SERVE(sched_setscheduler, "ddx", set_policy((int)a[0], (int)a[1], a[2]));
SERVE(sched_setparam, "dx", set_policy((int)a[0], POLICY_OTHER, a[1]));
SERVE(sched_getscheduler, "d", check_thread((int)a[0]));
SERVE(sched_getparam, "dx",
      check_thread((int)a[0]) < 0 ? check_thread((int)a[0])
                                  : user_write(a[1], &(int){0}, sizeof(int)));
SERVE(sched_rr_get_interval, "dx",
      check_thread((int)a[0]) < 0 ? check_thread((int)a[0]) : user_write_time(a[1], SLICE, 1));
