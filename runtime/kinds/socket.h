/* SPDX-License-Identifier: BSD-2-Clause */
/* What all sockets have in common. Their data goes through `read` and `write`, with an envelope. */
#ifndef RUNTIME_KINDS_SOCKET_H
#define RUNTIME_KINDS_SOCKET_H

#include "runtime/files/file.h"

#define OPTION_MAX RECORD_MAX

enum {
    FAMILY_UNIX = 1,
    FAMILY_INET = 2,
    FAMILY_INET6 = 10,
    FAMILY_NETLINK = 16,

    SOCKET_STREAM = 1,
    SOCKET_DATAGRAM = 2,
    SOCKET_RAW = 3,
    SOCKET_PACKETS = 5,
    SOCKET_TYPE_MASK = 15,

    LEVEL_IP = 0,
    LEVEL_SOCKET = 1,
    LEVEL_IPV6 = 41,

    CONTROL_RIGHTS = 1,
    CONTROL_CREDENTIALS = 2,

    SHUT_READING = 1,
    SHUT_WRITING = 2
};

/* struct cmsghdr */
struct control_header {
    uint64_t size;
    int32_t level;
    int32_t type;
};

static inline size_t control_padded(size_t size)
{
    return (size + sizeof(uint64_t) - 1) & -sizeof(uint64_t);
}

struct socket_operations {
    long (*bind)(struct file *file, const struct address *address);
    /* The only one that may sleep. */
    long (*connect)(struct file *file, const struct address *address);
    long (*listen)(struct file *file, int backlog);
    long (*accept)(struct file *file, struct file **accepted, struct address *peer);
    long (*name)(struct file *file, bool of_peer, struct address *address);
    long (*set_option)(struct file *file, int level, int name, const void *value, size_t size);
    /* Gives the size. `value` has OPTION_MAX bytes. */
    long (*get_option)(struct file *file, int level, int name, void *value, size_t capacity);
    long (*shutdown)(struct file *file, int how);
};

#endif
