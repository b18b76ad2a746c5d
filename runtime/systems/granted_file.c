/* SPDX-License-Identifier: BSD-2-Clause */
/* The content of the host's files. Only mapped pages are cached, and reads and writes heed them. */
#include "runtime/base/copy.h"
#include "runtime/kinds/host_socket.h"
#include "runtime/kinds/host_stream.h"
#include "runtime/systems/granted_parts.h"

#include <asm-generic/ioctls.h>

/* What a regular file can give that is open for the purpose. Network file systems give the last. */
static bool is_error_of_storage(long error)
{
    static const uint8_t errors[] = {EIO,      ENOMEM,     EINVAL,      EACCES,
                                     EPERM,    EOPNOTSUPP, ESTALE,      ETIMEDOUT,
                                     ENOTCONN, EHOSTDOWN,  ECONNABORTED};

    return error >= -UINT8_MAX && memchr(errors, (int)-error, sizeof(errors));
}

static long read_file(struct file *file, struct io *io)
{
    size_t done = 0;

    cache_write_back(&file_node(file)->cache, io->offset, io->offset + io->left);
    while (io->left > 0) {
        size_t size = smaller(io->left, host_capacity);
        long result = host_call(HOST_READ, size, handle_slot(file->handle), size, io->offset);
        size_t moved = result > 0 ? io_give(io, host->data, result) : 0;

        host_require(result >= 0 || is_error_of_storage(result));
        done += moved;
        io->offset += (int64_t)moved;
        if (moved < size)
            return io_result(done, result > 0 ? -EFAULT : result);
    }
    return (long)done;
}

static void note_written(struct cache *cache, uint64_t start, size_t size)
{
    if (start + size > cache->size)
        cache_resize(cache, start + size);
    for (size_t done = 0, part; cache->page_count > 0 && done < size; done += part) {
        uint8_t *frame = cache_peek(cache, (start + done) / PAGE_SIZE);

        part = smaller(size - done, PAGE_SIZE - (start + done) % PAGE_SIZE);
        if (frame)
            host_copy_in(frame + (start + done) % PAGE_SIZE, host->data + done, part);
    }
}

static long write_file(struct file *file, struct io *io)
{
    size_t done = 0;

    while (io->left > 0) {
        struct io rest = *io;
        size_t size = io_take(&rest, host->data, host_capacity);
        long result = size ? host_call(HOST_WRITE, size, handle_slot(file->handle), size,
                                       io->appends ? AT_END : io->offset)
                           : -EFAULT;

        host_require(result > 0 || is_error_of_storage(result) || result == -EFAULT ||
                     result == -ENOSPC || result == -EDQUOT || result == -EFBIG ||
                     result == -EROFS);
        if (result <= 0)
            return io_result(done, result);

        int64_t end = io->appends ? (int64_t)read_once(host->extra) : io->offset + result;

        host_require(end >= result);
        note_written(&file_node(file)->cache, end - result, result);
        io_skip(io, result);
        io->offset = end;
        done += result;
        if ((size_t)result < size)
            break;
    }
    return (long)done;
}

static long seek_file(struct file *file, int64_t offset, int whence)
{
    if (whence != SEEK_FROM_END)
        cache_write_back(&file_node(file)->cache, 0, INT64_MAX);
    return host_stream_seek(file, offset, whence);
}

static long control_file(struct file *file, unsigned command, uint64_t argument)
{
    long result = command == FIONREAD ? granted_refresh(file_node(file), file->handle) : -ENOTTY;

    return result < 0
               ? result
               : user_write(argument, &(int){(int)(file_node(file)->status.size - file->position)},
                            sizeof(int));
}

static long map(struct file *file)
{
    if (!entry_is(file->entry, TYPE_REGULAR))
        return -ENODEV;
    file_node(file)->cache.operations = &granted_cache_operations;
    return granted_refresh(file_node(file), file->handle);
}

static long resize(struct file *file, int64_t size)
{
    long result = host_call(HOST_TRUNCATE, 0, handle_slot(file->handle), size);

    if (result == 0)
        cache_resize(&file_node(file)->cache, size);
    return result;
}

static long allocate(struct file *file, int mode, int64_t offset, int64_t size)
{
    struct cache *cache = &file_node(file)->cache;

    cache_write_back(cache, 0, INT64_MAX);

    long result = host_call(HOST_ALLOCATE, 0, handle_slot(file->handle), mode, offset, size);

    /* Some modes move all that follows. */
    if (result == 0 && (mode & ~ALLOCATE_KEEP_SIZE))
        cache_erase(cache, page_down(offset), page_up(INT64_MAX));
    return result < 0 ? result : granted_refresh(file_node(file), file->handle);
}

long granted_empty_stream(struct file *file)
{
    long result = resize(file, 0);

    /* Its position is the first opening's too. */
    return result < 0 ? result : host_stream_seek(file, 0, SEEK_FROM_START);
}

static long sync(struct file *file, enum sync_kind kind)
{
    struct cache *cache = &file_node(file)->cache;

    cache_write_back(cache, 0, INT64_MAX);

    long error = cache->error;

    cache->error = 0;
    scheduler_expect_delay();
    return error ? error : host_call_unlocked(HOST_SYNC, 0, handle_slot(file->handle), kind);
}

static void close(struct file *file)
{
    list_remove(&granted(file_node(file))->files, &file->link);
}

static const struct file_operations regular_operations = {
    .has_position = true,
    .read = read_file,
    .write = write_file,
    .seek = seek_file,
    .control = control_file,
    .map = map,
    .resize = resize,
    .allocate = allocate,
    .sync = sync,
    .close = close,
};

static const struct file_operations stream_operations = {
    .read = host_stream_read,
    .write = host_stream_write,
    .seek = host_stream_seek,
    .control = host_stream_control,
    .map = map,
    .resize = resize,
    .allocate = allocate,
    .sync = sync,
    .close = close,
};

static const struct file_operations socket_operations = {
    .read = host_socket_receive,
    .write = host_socket_send,
    .control = host_stream_control,
    .close = close,
    .socket = &host_socket_calls,
};

void granted_file_begin(struct file *file)
{
    bool is_regular = entry_is(file->entry, TYPE_REGULAR);

    list_append(&granted(file_node(file))->files, &file->link);
    file->operations = is_regular && !file->handle->is_inherited ? &regular_operations
                       : entry_is(file->entry, TYPE_SOCKET)      ? &socket_operations
                                                                 : &stream_operations;
    file->handle->is_harmless = file->operations == &regular_operations && !file_may_write(file);
    if (!is_regular)
        host_stream_begin(file);
    if (entry_is(file->entry, TYPE_PIPE) && !file->handle->is_inherited)
        file->data = file;
}

long granted_send(struct file *to, struct file *from, int64_t offset, size_t size)
{
    if (from->operations != &regular_operations || !to->is_polled_by_host ||
        to->handle->is_inherited || to->keeps_records)
        return -ENOSYS;
    cache_write_back(&file_node(from)->cache, offset, offset + size);
    return host_call_unlocked(HOST_SEND_FILE, size, handle_slot(to->handle),
                              handle_slot(from->handle), offset, size);
}
