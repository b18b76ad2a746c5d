/* SPDX-License-Identifier: BSD-2-Clause */
/* What the calls on sockets share. */
#ifndef RUNTIME_CALLS_SOCKETS_H
#define RUNTIME_CALLS_SOCKETS_H

#include "runtime/calls/table.h"
#include "runtime/files/descriptors.h"

/* Declares `file`, and returns unless it is a socket. */
#define TAKE_SOCKET(number)                                                                        \
    HELD_FILE(file, descriptor_get(number));                                                       \
    if (!file || !file->operations->socket)                                                        \
    return file ? -ENOTSOCK : -EBADF

/* From and to a program. Each gives 0 or an errno, and takes 0 for no address. */
long address_take(struct address *address, uint64_t from, int size);
long address_give(const struct address *address, uint64_t to, uint64_t size_address);

#endif
