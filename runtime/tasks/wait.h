/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Waiting for something to change. A wake only says that it is worth looking again. The lock is
 * held between a look and the sleep after it, or else the waiter is queued before the look.
 */
#ifndef RUNTIME_TASKS_WAIT_H
#define RUNTIME_TASKS_WAIT_H

#include "runtime/tasks/scheduler.h"

#define ANY_EVENT UINT32_MAX

struct waiter {
    struct link link;
    struct wait_queue *queue;
    unsigned events; /* of poll */
    /* If NULL, the thread is woken. It must not sleep, or change the queue. */
    void (*notify)(struct waiter *waiter);
    struct thread *thread;
};

void waiter_add(struct waiter *waiter, struct wait_queue *queue, unsigned events);
/* Also takes a waiter that is all zero, or removed. */
void waiter_remove(struct waiter *waiter);
void wait_queue_wake_all(struct wait_queue *queue, unsigned events);

static inline void wait_queue_wake(struct wait_queue *queue, unsigned events)
{
    if (queue->waiters.first)
        wait_queue_wake_all(queue, events);
}

/*
 * Each gives 0 when it is time to look again, -EINTR if a signal is ready or the thread is dying,
 * or else -ETIMEDOUT if the deadline had passed.
 */
long reason_not_to_wait(long deadline); /* never sleeps */
long wait_until(long deadline);
long wait_on(struct wait_queue *queue, unsigned events, long deadline);

/*
 * An operation that takes a patience, with two more arguments, for a thread that is on the queues
 * of the slots concerned. Gives its count if that is not zero, and otherwise as wait_until does.
 * `now` is the time if the caller has just read it, and else CLOCK_UNREAD.
 */
#define CLOCK_UNREAD 0
long wait_in_host(enum host_operation operation, uint64_t most, uint64_t slot, long deadline,
                  long now);

/* Sleeps while the process is stopped. */
void wait_while_stopped(void);

/* For a call that a handler with SA_RESTART lets start again. */
static inline long restartable(long result)
{
    return result == -EINTR ? -ERESTART_CALL : result;
}

#endif
