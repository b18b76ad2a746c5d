/* SPDX-License-Identifier: BSD-2-Clause */
/* Threads take turns on the processors, in one queue. */
#ifndef RUNTIME_TASKS_SCHEDULER_H
#define RUNTIME_TASKS_SCHEDULER_H

#include "runtime/tasks/task.h"

#define SLICE (10 * MILLISECOND)

/* Adds up to `count` - 1 more processors, which the host starts when they are first kicked. */
void scheduler_init(unsigned count);
/* Makes the first processor's stack its idle one. */
_Noreturn void scheduler_run(void);
/* The first thing that a new thread does. */
void scheduler_arrive(void);
/* The last thing that a detached thread does. */
_Noreturn void scheduler_depart(void);

/* Before a return to the program: takes the host's news, and lets another thread run if it is due.
 */
void scheduler_share(void);

/* Ends the thread's next or present sleep. */
void thread_wake(struct thread *thread);
/* Also makes it enter the runtime, if it is running its program. */
void thread_interrupt(struct thread *thread);
/* Sleeps, unless woken since `is_woken` was cleared, until woken or until the deadline. */
void thread_suspend(long deadline);
void thread_yield(void);

/* Whether no other thread wants this processor, so that the current one may wait in the host. */
bool scheduler_lend(long now);
void scheduler_take_back(long now);
/* Before a call to the host that may take long: sees to it that another processor is at hand. */
void scheduler_expect_delay(void);

#endif
