/* SPDX-License-Identifier: BSD-2-Clause */
/* What other parts need of poll and epoll. */
#ifndef RUNTIME_FILES_WAIT_H
#define RUNTIME_FILES_WAIT_H

#include "runtime/host.h"

/* Gives 0 at the deadline, or -EINTR. */
long poll_sleep(long deadline);

/*
 * Makes a call that waits, given as (first, second, deadline), and gives how many of `most` things
 * are ready. A signal that is ready already turns the wait into a glance.
 */
long poll_host(enum operation operation, uint64_t most, uint64_t first, uint64_t second,
               long deadline);

void epoll_init(void);
/* The file in this slot is about to be closed. */
void epoll_forget(uint64_t slot);

#endif
