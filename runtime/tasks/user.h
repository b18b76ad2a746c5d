/* SPDX-License-Identifier: BSD-2-Clause */
/* The current program's memory. */
#ifndef RUNTIME_TASKS_USER_H
#define RUNTIME_TASKS_USER_H

#include "runtime/tasks/task.h"

/* Each gives 0 or -EFAULT. The optional forms do nothing at address 0. */
static inline long user_read(void *to, uint64_t from, size_t size)
{
    return space_read(current->process->space, to, from, size) == size ? 0 : -EFAULT;
}

static inline long user_write(uint64_t to, const void *from, size_t size)
{
    return space_write(current->process->space, to, from, size) == size ? 0 : -EFAULT;
}

static inline long user_read_optional(void *to, uint64_t from, size_t size)
{
    return from ? user_read(to, from, size) : 0;
}

static inline long user_write_optional(uint64_t to, const void *from, size_t size)
{
    return to ? user_write(to, from, size) : 0;
}

static inline long user_read_string(char *to, uint64_t from, size_t capacity)
{
    return space_read_string(current->process->space, to, from, capacity);
}

/* A `unit` is 1 for a timespec, and 1000 for a timeval. Long times are cut to TIME_MAX. */
static inline long time_from_parts(const int64_t parts[2], long unit)
{
    if (parts[0] < 0 || parts[1] < 0 || parts[1] >= NANOSECONDS / unit)
        return -EINVAL;
    return parts[0] >= TIME_MAX / NANOSECONDS ? TIME_MAX : parts[0] * NANOSECONDS + parts[1] * unit;
}

static inline long user_read_time(uint64_t address, long unit)
{
    int64_t parts[2];

    return user_read(parts, address, sizeof(parts)) < 0 ? -EFAULT : time_from_parts(parts, unit);
}

static inline long user_write_time(uint64_t address, long time, long unit)
{
    const int64_t parts[] = {time / NANOSECONDS, time % NANOSECONDS / unit};

    return user_write(address, parts, sizeof(parts));
}

/* The deadline for a timespec that is a span: FOREVER at address 0; or an errno. */
static inline long user_read_deadline(uint64_t address)
{
    long span = address ? user_read_time(address, 1) : FOREVER;

    return span <= 0 || span == FOREVER ? span : clock_now() + span;
}

#endif
