/* SPDX-License-Identifier: BSD-2-Clause */
/* What the host has to say unasked. All of it is hints, but for the signals that it may send. */
#ifndef RUNTIME_TASKS_NEWS_H
#define RUNTIME_TASKS_NEWS_H

#include "runtime/tasks/task.h"

/* Its queue is woken when the host says that the slot has stirred. */
struct slot_listener {
    struct branch branch; /* its key is the slot */
    struct wait_queue queue;
};

extern struct tree slot_listeners;

/* Reads the board, and fires the timers that are due. */
void news_take(void);

#endif
