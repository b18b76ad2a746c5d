/* SPDX-License-Identifier: BSD-2-Clause */
/* Linux's clocks, and timers on any of them that may repeat. */
#ifndef RUNTIME_TASKS_ALARM_H
#define RUNTIME_TASKS_ALARM_H

#include "runtime/tasks/signal.h"

enum {
    CLOCK_OF_REAL_TIME = 0,
    CLOCK_OF_MONOTONIC_TIME = 1,
    CLOCK_OF_PROCESS = 2,
    CLOCK_OF_THREAD = 3,
    TIMER_IS_ABSOLUTE = 1
};

struct alarm {
    struct timer timer;
    int clock;
    long due; /* on its clock; 0 if it is not set */
    long interval;
    /* As a timer's `fire`. */
    void (*ring)(struct alarm *alarm, uint64_t count);
};

/* One that signals a process. Below ALARM_POSIX are the interval timers, and RLIMIT_CPU's. */
struct process_alarm {
    struct alarm alarm;
    struct branch branch;
    struct process *process;
    int thread; /* 0: any */
    struct signal_details details;
};

enum {
    ALARM_CPU_LIMIT = 3,
    ALARM_POSIX
};

/* Gives the time, or -EINVAL. */
long clock_read(int clock);
/* The same clock by a number that does not depend on who asks. */
int clock_pin(int clock);
/* When to look again whether a clock has reached a time: 0 if it has, or a monotonic deadline. */
long clock_deadline(int clock, long time);

/* These take and give an itimerspec, or with a `unit` of 1000 an itimerval. */
long alarm_change(struct alarm *alarm, uint64_t wanted, uint64_t earlier, bool is_absolute,
                  long unit);
long alarm_describe(const struct alarm *alarm, uint64_t address, long unit);
void alarm_set(struct alarm *alarm, long due, long interval);

struct process_alarm *process_alarm_find(const struct process *process, uint64_t key);
struct process_alarm *process_alarm_add(struct process *process, uint64_t key, int clock,
                                        int signal);
/* Removes those from `first` to `last`. */
void process_alarms_remove(struct process *process, uint64_t first, uint64_t last);
/* Follows a change of RLIMIT_CPU. */
void process_alarm_limit_cpu(struct process *process);

#endif
