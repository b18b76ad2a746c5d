/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/tasks/wait.h"

#include "runtime/tasks/news.h"
#include "runtime/tasks/signal.h"

void waiter_add(struct waiter *waiter, struct wait_queue *queue, unsigned events)
{
    waiter->queue = queue;
    waiter->events = events | POLLERR | POLLHUP;
    waiter->thread = current;
    list_append(&queue->waiters, &waiter->link);
}

void waiter_remove(struct waiter *waiter)
{
    if (waiter->queue)
        list_remove(&waiter->queue->waiters, &waiter->link);
    waiter->queue = NULL;
}

void wait_queue_wake_all(struct wait_queue *queue, unsigned events)
{
    LIST_EACH (waiter, &queue->waiters, struct waiter, link) {
        if (!(waiter->events & events))
            continue;
        if (waiter->notify)
            waiter->notify(waiter);
        else
            thread_wake(waiter->thread);
    }
}

void wait_while_stopped(void)
{
    while (current->process->is_stopped && !current->is_dying) {
        current->is_woken = false;
        thread_suspend(FOREVER);
    }
}

static long reason_at(long deadline, long now)
{
    return current->is_signalled && signal_is_ready() ? -EINTR : deadline <= now ? -ETIMEDOUT : 0;
}

long reason_not_to_wait(long deadline)
{
    return reason_at(deadline, deadline == 0 || deadline == FOREVER ? 0 : clock_now());
}

long wait_until(long deadline)
{
    long result = reason_not_to_wait(deadline);

    if (result == 0) {
        thread_suspend(deadline);
        wait_while_stopped();
    }
    current->is_woken = false;
    return result;
}

long wait_on(struct wait_queue *queue, unsigned events, long deadline)
{
    struct waiter waiter SCOPED(waiter_remove) = {0};

    current->is_woken = false;
    waiter_add(&waiter, queue, events);
    return wait_until(deadline);
}

long wait_in_host(enum host_operation operation, uint64_t most, uint64_t slot, long deadline,
                  long now)
{
    long until = (long)smaller(deadline, timers_next());

    if (now == CLOCK_UNREAD && deadline)
        now = until == FOREVER ? clock_spent() : clock_now();

    long reason = reason_at(deadline, now);
    bool is_lent = !reason && !current->is_woken && !current->process->is_stopped && until > now &&
                   scheduler_lend(now);
    long patience = !is_lent ? (reason ? 0 : WATCH) : until == FOREVER ? FOREVER : until - now;
    long result = host_call_unlocked(operation, most, patience, most, slot);
    uint64_t remark = read_once(host->extra);

    if (is_lent)
        scheduler_take_back(result > 0 && remark == REMARK_PROMPT ? now : clock_spent());
    if (result != 0 || reason)
        return result ? result : reason;
    host_require(remark == REMARK_WATCHES || (patience != WATCH && patience != FOREVER));
    news_take();
    return remark == REMARK_WATCHES ? wait_until(deadline) : 0;
}
