/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/kinds/host_stream.h"

#include <asm-generic/ioctls.h>

#include "runtime/files/poll.h"

#define TERMIOS_SIZE 36
#define WINDOW_SIZE  8

long host_stream_read(struct file *file, struct io *io)
{
    size_t done = 0;

    /* A named pipe was opened without waiting. Until its first writer, it would seem to have ended.
     */
    if (file->data && !(file->flags & O_NONBLOCK) && poll_host_file(file, POLLIN, 0) <= 0)
        return -EAGAIN;
    file->data = NULL;
    while (io->left > 0) {
        size_t size = io_writable(io, host_capacity);
        long result =
            size ? host_call_unlocked(HOST_READ, size, handle_slot(file->handle), size, io->offset)
                 : -EFAULT;

        host_require(result != -EAGAIN || file->queue);
        if (result <= 0 || io_give(io, host->data, result) < (size_t)result)
            return io_result(done, result <= 0 ? result : -EFAULT);
        done += result;
        io->offset += io->offset == AT_POSITION ? 0 : result;
        if ((size_t)result < size || file->queue)
            break;
    }
    return (long)done;
}

long host_stream_write(struct file *file, struct io *io)
{
    struct io rest = *io;
    size_t size = io_take(&rest, host->data, DATA_LEAST);

    if (size == 0)
        return io->left ? -EFAULT : 0;

    bool appends = (io->appends || (file->flags & O_APPEND)) && entry_is(file->entry, TYPE_REGULAR);
    long result = host_call_unlocked(HOST_WRITE, size, handle_slot(file->handle), size,
                                     appends ? AT_END : io->offset);

    /* Only a device may take nothing. */
    host_require((result != -EAGAIN || file->queue) &&
                 (result != 0 || entry_is(file->entry, TYPE_CHARACTER)));
    if (result > 0) {
        io_skip(io, result);
        io->offset += io->offset == AT_POSITION ? 0 : result;
    }
    return result;
}

long host_stream_seek(struct file *file, int64_t offset, int whence)
{
    if (entry_is(file->entry, TYPE_PIPE) || entry_is(file->entry, TYPE_SOCKET))
        return -ESPIPE;

    long result = host_call(HOST_SEEK, INT64_MAX, handle_slot(file->handle), offset, whence);

    /* A device may give any position, and Linux's /dev/null does. */
    if (result >= 0 && entry_is(file->entry, TYPE_REGULAR))
        host_require(whence == SEEK_FROM_START
                         ? result == offset
                         : result >= offset && (offset >= 0 || whence < SEEK_TO_DATA));
    return result;
}

long host_stream_control(struct file *file, unsigned command, uint64_t argument)
{
    bool sets = command == TCSETS || command == TCSETSW || command == TCSETSF;
    bool counts = command == FIONREAD || command == TIOCOUTQ;
    bool sizes_pipe = command == F_GETPIPE_SZ || command == F_SETPIPE_SZ;
    size_t size = sets || command == TCGETS ? TERMIOS_SIZE
                  : counts || sizes_pipe    ? sizeof(int)
                                            : WINDOW_SIZE;
    int record[TERMIOS_SIZE / sizeof(int)] = {sizes_pipe ? (int)argument : 0};

    if (size == WINDOW_SIZE && command != TIOCGWINSZ)
        return -ENOTTY;
    if (sets && user_read(record, argument, size) < 0)
        return -EFAULT;
    host_give_record(record, size);

    long result = host_call_unlocked(HOST_IOCTL, 0, handle_slot(file->handle), command);

    if (result < 0 || sets)
        return result;
    host_copy_in(record, host->record, size);
    host_require(sizes_pipe ? record[0] >= (int)PAGE_SIZE : !counts || record[0] >= 0);
    return sizes_pipe ? record[0] : user_write(argument, record, size);
}
