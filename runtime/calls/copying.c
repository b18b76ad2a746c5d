/* SPDX-License-Identifier: BSD-2-Clause */
/* Copying from one file to another. */
#include "runtime/calls/table.h"
#include "runtime/files/descriptors.h"
#include "runtime/files/poll.h"
#include "runtime/memory/heap.h"
#include "runtime/systems/granted.h"
#include "runtime/tasks/signal.h"

#define SPLICE_NO_WAIT 2
#define SPLICE_FLAGS   15
#define COPY_BUFFER    (8 * PAGE_SIZE)
/* One call copies no more, so that other threads get the lock. */
#define COPY_MAX (16UL << 20)

struct copy_end {
    struct file *file;
    uint64_t offset_address; /* 0: the file's own position */
    int64_t offset;
};

static long begin(struct copy_end *end)
{
    long position = file_seek(end->file, 0, SEEK_FROM_HERE);

    end->offset = position < 0 ? AT_POSITION : position;
    if (!end->offset_address)
        return 0;
    if (position < 0 || user_read(&end->offset, end->offset_address, sizeof(end->offset)) < 0)
        return position < 0 ? -ESPIPE : -EFAULT;
    return end->offset < 0 ? -EINVAL : 0;
}

static long send_by_host(struct copy_end *to, struct copy_end *from, size_t size)
{
    size_t done = 0;
    long result = 0;

    for (long deadline = 0; result >= 0 && done < size;) {
        result = granted_send(to->file, from->file, from->offset + (int64_t)done, size - done);
        done += result > 0 ? result : 0;
        if (result == 0 || (to->file->flags & O_NONBLOCK))
            break;
        if (result == -EAGAIN)
            result = file_wait(to->file, POLLOUT, &deadline);
    }
    if (result == -EPIPE)
        signal_raise(SIGPIPE);
    return io_result(done, result);
}

/* What is read from a stream cannot be put back, so it is read only when it can be written. */
static long await_both(struct file *to, struct file *from, bool may_wait)
{
    for (;;) {
        struct poll_item ends[] = {{.file = to, .wanted = POLLOUT},
                                   {.file = from, .wanted = POLLIN}};

        if (poll_files(ends, COUNT_OF(ends), 0) == COUNT_OF(ends) && !(ends[0].ready & POLLERR))
            return 0;
        if (ends[0].ready & POLLERR) {
            signal_raise(SIGPIPE);
            return -EPIPE;
        }

        struct poll_item *late = &ends[ends[0].ready != 0];
        long result =
            may_wait && !(late->file->flags & O_NONBLOCK) ? poll_files(late, 1, FOREVER) : -EAGAIN;

        if (result < 0)
            return restartable(result);
    }
}

static long copy_through(struct copy_end *to, struct copy_end *from, size_t size, unsigned flags)
{
    size_t capacity = size > PAGE_SIZE && from->offset != AT_POSITION ? COPY_BUFFER : PAGE_SIZE;
    uint8_t *buffer SCOPED(heap_give_at) = heap_take_dirty(capacity);
    bool is_stream = from->offset == AT_POSITION;
    size_t done = 0;
    long result = buffer ? 0 : -ENOMEM;

    while (result >= 0 && done < smaller(size, COPY_MAX)) {
        struct io io = io_own(buffer, smaller(capacity, size - done),
                              is_stream ? AT_POSITION : from->offset + (int64_t)done);
        long ready =
            is_stream ? await_both(to->file, from->file, !done && !(flags & MESSAGE_DONT_WAIT)) : 0;

        if (ready < 0)
            return io_result(done, ready);
        io.flags = MESSAGE_DONT_WAIT;

        long got = file_read(from->file, &io);

        if (got <= 0)
            return io_result(done, got);
        io = io_own(buffer, got, to->offset_address ? to->offset + (int64_t)done : AT_POSITION);
        io.flags = !is_stream && done > 0 && entry_is(to->file->entry, TYPE_PIPE)
                       ? MESSAGE_DONT_WAIT
                   : is_stream ? 0
                               : flags;
        result = file_write(to->file, &io);
        done += result > 0 ? result : 0;
        if (result < got)
            break;
    }
    return io_result(done, result);
}

static long copy(struct copy_end to, struct copy_end from, size_t size, unsigned flags)
{
    long result = !file_may_read(from.file) || !file_may_write(to.file) ? -EBADF : begin(&from);

    if (result == 0 && to.offset_address)
        result = begin(&to);
    if (result < 0 || (to.file->flags & O_APPEND) || (long)size < 0)
        return result < 0 ? result : -EINVAL;
    size = smaller(size, smaller(TRANSFER_MAX, INT64_MAX - larger(from.offset + 1UL, 1)));
    result = size > 0 && !flags ? send_by_host(&to, &from, size) : -ENOSYS;
    if (result == -ENOSYS)
        result = copy_through(&to, &from, size, flags);
    if (result <= 0)
        return result;
    if (!from.offset_address && from.offset != AT_POSITION)
        file_seek(from.file, from.offset + result, SEEK_FROM_START);
    if (user_write_optional(from.offset_address, &(int64_t){from.offset + result},
                            sizeof(int64_t)) < 0 ||
        user_write_optional(to.offset_address, &(uint64_t){to.offset + (uint64_t)result},
                            sizeof(int64_t)) < 0)
        return -EFAULT;
    return result;
}

static long send_file(const uint64_t *a)
{
    HELD_FILE(to, descriptor_get((int)a[0]));
    HELD_FILE(from, descriptor_get((int)a[1]));

    if (!to || !from)
        return -EBADF;
    if ((from->queue && !entry_is(to->entry, TYPE_PIPE) && !a[2]) ||
        entry_is(from->entry, TYPE_FOLDER))
        return -EINVAL;
    return copy((struct copy_end){to, 0, 0}, (struct copy_end){from, a[2], 0}, a[3], 0);
}
SERVE(sendfile, "ddxl", send_file(a));

static long copy_between(const uint64_t *a, bool splices)
{
    HELD_FILE(from, descriptor_get((int)a[0]));
    HELD_FILE(to, descriptor_get((int)a[2]));
    unsigned type = splices ? TYPE_PIPE : TYPE_REGULAR;

    if (!to || !from || (!splices && (to->flags & O_APPEND)))
        return -EBADF;
    if (entry_is(from->entry, TYPE_FOLDER) && !splices)
        return -EISDIR;
    if (((uint32_t)a[5] & ~(splices ? SPLICE_FLAGS : 0)) ||
        entry_is(from->entry, type) + entry_is(to->entry, type) < (splices ? 1 : 2))
        return -EINVAL;

    struct copy_end ends[] = {{to, a[3], 0}, {from, a[1], 0}};
    size_t size = smaller(a[4], TRANSFER_MAX);

    if (file_node(from) == file_node(to) &&
        (splices || begin(&ends[0]) < 0 || begin(&ends[1]) < 0 ||
         ((uint64_t)(ends[0].offset - ends[1].offset) < size ||
          (uint64_t)(ends[1].offset - ends[0].offset) < size)))
        return -EINVAL;
    return copy(ends[0], ends[1], size, a[5] & SPLICE_NO_WAIT ? MESSAGE_DONT_WAIT : 0);
}
SERVE(copy_file_range, "dxdxlx", copy_between(a, false));
SERVE(splice, "dxdxlx", copy_between(a, true));
