/* SPDX-License-Identifier: BSD-2-Clause */
/* Between the two files of epoll. */
#ifndef RUNTIME_KINDS_EPOLL_PARTS_H
#define RUNTIME_KINDS_EPOLL_PARTS_H

#include "runtime/kinds/epoll.h"

#define ONE_SHOT (1U << 30)
#define ON_EDGE  (1U << 31)

struct epoll {
    struct file *file;
    struct wait_queue queue;
    struct tree watches;
    struct list stirred; /* watches of the enclave's own files that may be ready */
    uint64_t last_token;
    struct handle *handle;
    struct waiter relay;
    size_t host_watches;
    bool is_hosts_turn;
};

struct watch {
    struct file_watch of_file;
    struct branch branch; /* its key is a token that is never used again */
    struct epoll *set;
    struct file *file;
    int descriptor;
    struct epoll_report wish;
    uint32_t ever_wanted;  /* the host may still report for an earlier wish */
    struct handle *handle; /* as the host knows the file, if it is the host's */
    struct waiter waiter;
    struct link link;
    bool is_stirred;
};

extern const struct file_operations epoll_operations;

static inline void set_stirred(struct watch *watch, bool is_stirred)
{
    if (watch->is_stirred)
        list_remove(&watch->set->stirred, &watch->link);
    if (is_stirred)
        list_append(&watch->set->stirred, &watch->link);
    watch->is_stirred = is_stirred;
}

unsigned epoll_poll(struct file *file);

#endif
