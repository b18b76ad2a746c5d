/* SPDX-License-Identifier: BSD-2-Clause */
/* Moving bytes between the program's buffers and a file, in as few calls to the host as fit. */
#ifndef RUNTIME_FILES_TRANSFER_H
#define RUNTIME_FILES_TRANSFER_H

#include "runtime/files/table.h"

#define MESSAGE_PEEK      0x0002
#define MESSAGE_WAIT_ALL  0x0100
#define MESSAGE_NO_SIGNAL 0x4000

/* Linux's struct iovec. */
struct buffer {
    uint64_t address;
    uint64_t size;
};

struct transfer {
    enum operation operation; /* HOST_READ, HOST_WRITE, HOST_RECEIVE or HOST_SEND */
    struct file *file;        /* NULL gives EBADF */
    int64_t offset;
    uint64_t flags;
    uint64_t size; /* of all buffers */
    struct buffer current;
    struct buffer others; /* the address and the count of further iovecs */
};

#define TRANSFER_MAX 0x7FFFF000

static inline struct transfer transfer_single(enum operation operation, struct file *file,
                                              uint64_t address, uint64_t size)
{
    size = smaller(size, TRANSFER_MAX);
    return (struct transfer){operation, file, AT_POSITION, 0, size, {address, size}, {0, 0}};
}

/* Gives an empty transfer the program's iovecs. */
long transfer_use_vector(struct transfer *transfer, uint64_t address, uint64_t count);

/* Each gives the number of bytes moved, or an errno. */
long transfer_in(struct transfer *transfer);
long transfer_out(struct transfer *transfer);
/* Raises SIGPIPE if the result of a write calls for it, and passes the result on. */
long transfer_check_pipe(long result);

#endif
