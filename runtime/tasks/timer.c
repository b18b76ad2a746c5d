/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/tasks/timer.h"

static struct tree timers;
static long host_alarm; /* 0: none */
bool timers_are_untold;

void timer_set(struct timer *timer, long deadline)
{
    if (timer->is_set)
        tree_remove(&timers, &timer->branch);
    timer->is_set = deadline != FOREVER;
    if (!timer->is_set)
        return;
    tree_insert(&timers, &timer->branch, deadline);
    timers_are_untold = true;
}

long timers_next(void)
{
    return timers.root ? (long)tree_at_least(&timers, 0)->key : FOREVER;
}

void timers_forget_alarm(void)
{
    host_alarm = 0;
    timers_are_untold = true;
}

void timers_fire(void)
{
    if (!timers.root)
        return;
    for (long now = clock_now(); timers_next() <= now;) {
        struct timer *timer = CONTAINER(tree_at_least(&timers, 0), struct timer, branch);

        timer_set(timer, FOREVER);
        timer->fire(timer);
    }
}

void timers_tell_host(void)
{
    long next = timers_next();

    timers_are_untold = false;
    if (next == FOREVER || (host_alarm && host_alarm <= next))
        return;

    long now = clock_now();

    host_alarm = next;
    if (host_call(HOST_ALARM, 0, next > now ? next - now : 0) < 0) {
        /* The host is short of threads. Until it has one, timers fire at traps. */
        timers_fire();
        timers_forget_alarm();
    }
}
