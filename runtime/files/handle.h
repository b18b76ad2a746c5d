/* SPDX-License-Identifier: BSD-2-Clause */
/* A file of the host, under a slot that the runtime chose. */
#ifndef RUNTIME_FILES_HANDLE_H
#define RUNTIME_FILES_HANDLE_H

#include "runtime/tasks/news.h"

struct handle {
    struct slot_listener listener;
    unsigned holders;
    bool is_open;
    bool is_harmless; /* its closing can neither fail nor free a lock, and so need not be awaited */
    bool is_inherited; /* a standard stream, which others may have open too */
};

static inline uint64_t handle_slot(const struct handle *handle)
{
    return handle->listener.branch.key;
}

/* Reserves a free slot, or that of a standard stream. NULL if there is none, or no memory. */
struct handle *handle_new(void);
struct handle *handle_inherit(unsigned stream);
/* Takes the result of the operation that was to fill it. On failure, releases and clears it. */
long handle_settle(struct handle **handle, long result);
/* Gives the result of closing, if this was the last holder. Takes NULL too. */
long handle_release(struct handle *handle);
/* Another descriptor of the same file. */
long handle_copy(struct handle **copy, const struct handle *handle, bool own_locks);

#endif
