/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/files/file.h"

#include <linux/magic.h>

#include "runtime/files/locks.h"
#include "runtime/files/poll.h"
#include "runtime/memory/heap.h"
#include "runtime/tasks/signal.h"

static const struct file_operations no_operations;

static const struct node_operations anonymous_operations = {
    .type = ANON_INODE_FS_MAGIC,
    .change = node_change,
};

struct file *file_new(unsigned flags)
{
    struct file *file = heap_take(sizeof(*file));

    if (file) {
        file->operations = &no_operations;
        file->holders = 1;
        file->flags = flags;
    }
    return file;
}

struct file *file_new_anonymous(const struct file_operations *operations, const char *kind,
                                uint32_t mode, unsigned flags)
{
    struct file *file = file_new(flags);

    if (file)
        file->entry =
            entry_new(NULL, kind,
                      node_new(sizeof(struct node), &anonymous_operations, DEVICE_ANONYMOUS, mode));
    if (file && file->entry) {
        file->operations = operations;
        return file;
    }
    heap_give(file);
    return NULL;
}

static long destroy(struct file *file)
{
    while (file->watches.first) {
        struct file_watch *watch = LIST_FIRST(&file->watches, struct file_watch, link);

        watch->forget(watch);
    }
    if (file->entry)
        locks_release(file_node(file), file);
    if (file->operations->close)
        file->operations->close(file);

    long result = handle_release(file->handle);

    entry_release(file->entry);
    heap_give(file);
    return result;
}

/* A socket can hold files, to any depth, so those that a closing frees wait their turn. */
long file_release(struct file *file)
{
    static struct file *doomed;
    static bool is_busy;
    long result = 0;

    if (!file || --file->holders > 0)
        return 0;
    file->position = (intptr_t)doomed;
    doomed = file;
    if (is_busy)
        return 0;
    for (is_busy = true; doomed;) {
        file = doomed;
        doomed = (struct file *)file->position;
        result = destroy(file);
    }
    is_busy = false;
    return result;
}

long file_wait(struct file *file, unsigned events, long *deadline)
{
    long timeout = file->timeouts[events != POLLIN];

    if (!*deadline)
        *deadline = timeout ? clock_now() + timeout : FOREVER;

    long result = file->is_polled_by_host ? poll_host_file(file, events, *deadline)
                                          : wait_on(file_queue(file), events, *deadline);

    if (result == -ETIMEDOUT)
        return -EAGAIN;
    return result > 0 ? 0 : timeout ? result : restartable(result);
}

static bool may_wait(const struct file *file, const struct io *io)
{
    return file->queue && !(file->flags & O_NONBLOCK) && !(io->flags & MESSAGE_DONT_WAIT);
}

static long check(const struct file *file, const struct io *io, bool is_allowed, bool is_served)
{
    if (io->offset != AT_POSITION && !file->operations->has_position && !file->operations->seek)
        return -ESPIPE;
    if (!is_allowed)
        return -EBADF;
    if (!is_served)
        return entry_is(file->entry, TYPE_FOLDER) ? -EISDIR : -EINVAL;

    int64_t start = io->offset == AT_POSITION ? file->position : io->offset;

    return io->left > (uint64_t)(INT64_MAX - start) ? -EINVAL : 0;
}

static long at_position(struct file *file, struct io *io, long (*move)(struct file *, struct io *))
{
    bool follows = io->offset == AT_POSITION;

    if (follows)
        io->offset = file->position;

    long result = move(file, io);

    if (follows && result > 0)
        file->position = io->offset;
    return result;
}

long file_read(struct file *file, struct io *io)
{
    long result = check(file, io, file_may_read(file), file->operations->read);
    bool wants_all =
        (io->flags & MESSAGE_WAIT_ALL) && !(io->flags & MESSAGE_PEEK) && !file->keeps_records;
    size_t done = 0;

    if (result == 0 && file->operations->has_position)
        return at_position(file, io, file->operations->read);
    for (long deadline = 0; result >= 0;) {
        result = file->operations->read(file, io);
        done += result > 0 ? result : 0;
        if (result == -EAGAIN && may_wait(file, io))
            result = file_wait(file, POLLIN, &deadline);
        else if (result <= 0 || !wants_all || io->left == 0)
            break;
    }
    return io_result(done, result);
}

long file_check_size(uint64_t size)
{
    if (size <= soft_limit(RLIMIT_FSIZE))
        return 0;
    signal_raise(SIGXFSZ);
    return -EFBIG;
}

static long write_at_position(struct file *file, struct io *io)
{
    uint64_t limit = soft_limit(RLIMIT_FSIZE);
    struct status status;

    io->appends |= (file->flags & O_APPEND) != 0;
    if (limit != UNLIMITED && io->left > 0 && entry_is(file->entry, TYPE_REGULAR)) {
        uint64_t start = io->appends && node_describe(file->entry, false, &status) == 0
                             ? status.size
                             : io->offset;

        if (file_check_size(start + 1) < 0)
            return -EFBIG;
        io->left = smaller(io->left, limit - start);
    }
    return file->operations->write(file, io);
}

long file_write(struct file *file, struct io *io)
{
    long result = check(file, io, file_may_write(file), file->operations->write);
    size_t done = 0;

    if (result == 0 && file->operations->has_position)
        return at_position(file, io, write_at_position);
    for (long deadline = 0; result >= 0;) {
        result = file->operations->write(file, io);
        done += result > 0 ? result : 0;
        if (result == -EAGAIN && may_wait(file, io))
            result = file_wait(file, POLLOUT, &deadline);
        else if (result <= 0 || io->left == 0)
            break;
    }
    if (result == -EPIPE && !(io->flags & MESSAGE_NO_SIGNAL) && !file->keeps_records)
        signal_raise(SIGPIPE);
    return io_result(done, result);
}

long file_seek(struct file *file, int64_t offset, int whence)
{
    const struct file_operations *operations = file->operations;
    long position;

    if (whence < 0 || whence > SEEK_TO_HOLE)
        return -EINVAL;
    if (!operations->has_position)
        return operations->seek ? operations->seek(file, offset, whence) : -ESPIPE;
    if (whence > SEEK_FROM_HERE)
        position = operations->seek ? operations->seek(file, offset, whence) : -EINVAL;
    else if (__builtin_add_overflow(offset, whence == SEEK_FROM_HERE ? file->position : 0,
                                    &position) ||
             position < 0)
        return -EINVAL;
    if (position >= 0)
        file->position = position;
    return position;
}

long file_resize(struct file *file, int64_t size)
{
    if (size < 0 || !file->operations->resize || !file_may_write(file))
        return -EINVAL;
    if ((uint64_t)size > file_node(file)->cache.size && file_check_size(size) < 0)
        return -EFBIG;
    return file->operations->resize(file, size);
}
