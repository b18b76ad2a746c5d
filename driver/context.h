/* SPDX-License-Identifier: BSD-2-Clause OR GPL-2.0-only */
/* Running an enclave's contexts, each by one thread at a time. */
#ifndef DRIVER_CONTEXT_H
#define DRIVER_CONTEXT_H

#include <linux/mutex.h>

#include "sockets.h"

struct context {
    struct mutex lock;
    atomic_t wants_interrupt;
    int hart; /* that runs it now, or -1 */
    struct lent_sockets sockets;
} ____cacheline_aligned;

struct contexts {
    atomic_t ended;
    u64 count;
    struct context list[];
};

/* To be given to kvfree. */
struct contexts *contexts_new(u64 count);
long contexts_run(struct contexts *contexts, const struct enclave *enclave, u64 index,
                  u64 __user *outcome);
long contexts_lend(struct contexts *contexts, const struct enclave *enclave,
                   const struct dorami_ioctl_lend __user *argument);
long contexts_interrupt(struct contexts *contexts, u64 index);
static inline bool contexts_are_busy(struct contexts *contexts)
{
    return mutex_is_locked(&contexts->list[0].lock);
}

/* Gives true to the first caller, once no context runs or ever will. */
bool contexts_end(struct contexts *contexts);

#endif
