/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/files/io.h"

#include "runtime/base/copy.h"
#include "runtime/memory/heap.h"

long io_user_spans(struct io *io, struct span **spans, uint64_t address, size_t count)
{
    *io = io_user(0, 0);
    if (count == 0 || count > SPANS_MAX)
        return count ? -EINVAL : 0;
    io->next = *spans = heap_take_dirty(count * sizeof(**spans));
    if (!*spans || user_read(*spans, address, count * sizeof(**spans)) < 0)
        return *spans ? -EFAULT : -ENOMEM;
    for (size_t i = 0; i < count; i++) {
        if ((*spans)[i].size > INT64_MAX)
            return -EINVAL;
        io->left = smaller(io->left + (*spans)[i].size, TRANSFER_MAX);
    }
    return 0;
}

static size_t next_part(struct io *io, size_t size)
{
    while (io->left > 0 && io->span.size == 0)
        io->span = *io->next++;
    return smaller(smaller(size, io->left), io->span.size);
}

static void advance(struct io *io, size_t size)
{
    io->span.base += size;
    io->span.size -= size;
    io->left -= size;
}

static __attribute__((noinline)) size_t move_parts(struct io *io, uint8_t *bytes, size_t size,
                                                   bool gives)
{
    size_t done = 0;

    for (size_t part; (part = next_part(io, size - done)) > 0;) {
        size_t moved = part;

        if (io->is_own)
            copy_bytes(gives ? (void *)io->span.base : bytes + done,
                       gives ? bytes + done : (void *)io->span.base, part);
        else if (gives)
            moved = space_write(current->process->space, io->span.base, bytes + done, part);
        else
            moved = space_read(current->process->space, bytes + done, io->span.base, part);
        advance(io, moved);
        done += moved;
        if (moved < part || done == size)
            break;
    }
    return done;
}

static inline size_t move(struct io *io, uint8_t *bytes, size_t size, bool gives)
{
    size_t part = smaller(size, io->left);
    void *place = io->is_own || part > io->span.size
                      ? NULL
                      : space_peek(current->process->space, io->span.base, part, gives);

    if (!place)
        return move_parts(io, bytes, size, gives);
    advance(io, part);
    return copy_bytes(gives ? place : bytes, gives ? bytes : place, part);
}

size_t io_give(struct io *io, const void *from, size_t size)
{
    return move(io, (uint8_t *)from, size, true);
}

size_t io_take(struct io *io, void *to, size_t size)
{
    return move(io, to, size, false);
}

size_t io_give_zeros(struct io *io, size_t size)
{
    static uint64_t zeros[PAGE_SIZE / sizeof(uint64_t)];
    size_t done = 0;

    for (size_t moved = 1; moved > 0; done += moved)
        moved = io_give(io, zeros, smaller(size - done, sizeof(zeros)));
    return done;
}

void io_skip(struct io *io, size_t size)
{
    for (size_t part; (part = next_part(io, size)) > 0; size -= part)
        advance(io, part);
}

size_t io_writable(const struct io *io, size_t size)
{
    struct io rest = *io;
    size_t done = 0;

    for (size_t part; (part = next_part(&rest, size - done)) > 0; advance(&rest, part)) {
        uint64_t start = rest.span.base;
        size_t good =
            io->is_own ? part
            : start >= USER_END
                ? 0
                : regions_reach(current->process->space, start, start + part, PROT_WRITE) - start;

        done += good;
        if (good < part)
            break;
    }
    return done;
}
