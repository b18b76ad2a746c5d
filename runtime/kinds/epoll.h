/* SPDX-License-Identifier: BSD-2-Clause */
/* epoll. The host watches its own files in a set of its own, but never sees the program's data. */
#ifndef RUNTIME_KINDS_EPOLL_H
#define RUNTIME_KINDS_EPOLL_H

#include "runtime/files/file.h"

/* riscv64's struct epoll_event */
struct epoll_report {
    uint32_t events;
    uint32_t padding;
    uint64_t data;
};

enum epoll_change {
    EPOLL_ADD = 1,
    EPOLL_DELETE,
    EPOLL_MODIFY
};

struct file *epoll_new(void);
long epoll_change(struct file *set, int change, struct file *file, int descriptor,
                  const struct epoll_report *wish);
/* `span` is in nanoseconds, or FOREVER. */
long epoll_wait_for(struct file *file, uint64_t address, size_t most, long span);

#endif
