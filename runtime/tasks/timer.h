/* SPDX-License-Identifier: BSD-2-Clause */
/* Calls at times of the monotonic clock. */
#ifndef RUNTIME_TASKS_TIMER_H
#define RUNTIME_TASKS_TIMER_H

#include "runtime/base/tree.h"
#include "runtime/host/clock.h"

struct timer {
    struct branch branch;
    bool is_set;
    /* Runs on whatever stack is at hand, so it must not sleep or use `current`. */
    void (*fire)(struct timer *timer);
};

/* Whether timers_tell_host has anything to do. */
extern bool timers_are_untold;

/* FOREVER cancels it. */
void timer_set(struct timer *timer, long deadline);
long timers_next(void);
void timers_fire(void);
/* Before a program runs: has the host ask for attention when the next timer is due. */
void timers_tell_host(void);
/* For when the host's alarm may have rung, perhaps early by this clock. */
void timers_forget_alarm(void);

#endif
