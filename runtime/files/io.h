/* SPDX-License-Identifier: BSD-2-Clause */
/* The buffers of one read or write, and how far it has come. */
#ifndef RUNTIME_FILES_IO_H
#define RUNTIME_FILES_IO_H

#include "runtime/tasks/user.h"

#define SPANS_MAX    1024
#define TRANSFER_MAX 0x7FFFF000UL
#define ADDRESS_MAX  128

/* Linux's MSG_ flags. */
enum {
    MESSAGE_URGENT = 0x1,
    MESSAGE_PEEK = 0x2,
    MESSAGE_CONTROL_CUT = 0x8,
    MESSAGE_CUT = 0x20,
    MESSAGE_DONT_WAIT = 0x40,
    MESSAGE_WAIT_ALL = 0x100,
    MESSAGE_ERROR_QUEUE = 0x2000,
    MESSAGE_NO_SIGNAL = 0x4000,
    MESSAGE_FAST_OPEN = 0x20000000,
    MESSAGE_CLOSE_ON_EXEC = 0x40000000
};

/* struct iovec */
struct span {
    uint64_t base;
    uint64_t size;
};

struct address {
    size_t size;
    union {
        uint16_t family;
        uint8_t bytes[ADDRESS_MAX];
    };
};

/* What goes with a socket's data. */
struct envelope {
    struct address address;
    uint8_t *control;
    size_t control_size; /* to be sent, or received so far */
    size_t control_capacity;
    unsigned flags;
};

struct io {
    struct span span; /* what is left of the first */
    const struct span *next;
    size_t left;
    bool is_own; /* the spans are the runtime's memory */
    bool appends;
    unsigned flags;
    int64_t offset;
    struct envelope *envelope; /* may be NULL */
};

static inline struct io io_user(uint64_t address, size_t size)
{
    size = smaller(size, TRANSFER_MAX);
    return (struct io){.span = {address, size}, .left = size, .offset = AT_POSITION};
}

static inline struct io io_own(const void *bytes, size_t size, int64_t offset)
{
    return (struct io){
        .span = {(uintptr_t)bytes, size}, .left = size, .is_own = true, .offset = offset};
}

/* For a program's array of spans. The caller gives `spans` back to the heap. */
long io_user_spans(struct io *io, struct span **spans, uint64_t address, size_t count);

/* Each moves on by what it gives, which is less than `size` at the end or at a bad address. */
size_t io_give(struct io *io, const void *from, size_t size);
size_t io_take(struct io *io, void *to, size_t size);
size_t io_give_zeros(struct io *io, size_t size);
void io_skip(struct io *io, size_t size);
/* How many of the next bytes, up to `size`, lie where the program may write. */
size_t io_writable(const struct io *io, size_t size);

/* The result of a transfer that moved so much, and was stopped by `error` if by anything. */
static inline long io_result(size_t done, long error)
{
    return done > 0 ? (long)done : error;
}

#endif
