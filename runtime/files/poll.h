/* SPDX-License-Identifier: BSD-2-Clause */
/* Waiting for files, whether they are the enclave's or the host's. */
#ifndef RUNTIME_FILES_POLL_H
#define RUNTIME_FILES_POLL_H

#include "runtime/files/file.h"

struct poll_item {
    struct file *file; /* NULL: left alone */
    uint16_t wanted;
    uint16_t ready;
    bool is_strict; /* as for select: a hang-up or an error counts only if it is wanted */
    bool is_spent;  /* the host would report such an event for ever */
    struct waiter waiter;
};

/* The items' waiters are zero. Gives how many are ready, 0 after the deadline, or an errno. */
long poll_files(struct poll_item *items, size_t count, long deadline);
/* Gives a positive number if it is ready, and otherwise as wait_until does. */
long poll_host_file(struct file *file, unsigned events, long deadline);
/* Never sleeps or gives up the lock. If it is not readable, its queue is woken when it may be. */
bool poll_handle_is_readable(const struct handle *handle);

#endif
