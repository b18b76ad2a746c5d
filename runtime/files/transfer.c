/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/files/transfer.h"

#include <asm-generic/signal.h>

#include "lib/wipe.h"
#include "runtime/memory/user.h"
#include "runtime/random.h"
#include "runtime/signals.h"

#define VECTOR_MAX 1024

long transfer_use_vector(struct transfer *transfer, uint64_t address, uint64_t count)
{
    if (count > VECTOR_MAX)
        return -EINVAL;
    transfer->others = (struct buffer){address, count};
    for (struct buffer buffer; count > 0; count--, address += sizeof(buffer)) {
        if (user_read(&buffer, address, sizeof(buffer)) < 0)
            return -EFAULT;
        if (buffer.size > INT64_MAX)
            return -EINVAL;
        transfer->size = smaller(transfer->size + buffer.size, TRANSFER_MAX);
    }
    return 0;
}

/* Copies to or from the next `size` bytes of the buffers. */
static long copy(struct transfer *transfer, uint8_t *bytes, size_t size, bool to_program)
{
    struct buffer *current = &transfer->current;

    for (;;) {
        size_t step = smaller(size, current->size);

        if ((to_program ? user_write(current->address, bytes, step)
                        : user_read(bytes, current->address, step)) < 0)
            return -EFAULT;
        current->address += step;
        current->size -= step;
        bytes += step;
        size -= step;
        if (size == 0)
            return 0;
        if (transfer->others.size-- == 0 ||
            user_read(current, transfer->others.address, sizeof(*current)) < 0)
            return -EFAULT;
        transfer->others.address += sizeof(*current);
    }
}

static long read_measured(struct transfer *transfer)
{
    struct file *file = transfer->file;
    int64_t *position = transfer->offset == AT_POSITION ? &file->position : &transfer->offset;
    uint64_t start = smaller(*position, file->builtin->size);
    long size = (long)smaller(transfer->size, file->builtin->size - start);

    if (copy(transfer, (uint8_t *)file->builtin->bytes + start, size, true) < 0)
        return -EFAULT;
    *position += size;
    return size;
}

static long read_device(struct transfer *transfer, enum builtin_kind kind)
{
    _Alignas(uint64_t) uint8_t block[1024] = {0};
    long result = kind == BUILTIN_NULL ? 0 : (long)transfer->size;

    for (long done = 0; done < result; done += sizeof(block)) {
        size_t step = smaller(result - done, sizeof(block));

        if (kind == BUILTIN_RANDOM && !random_fill(block, step))
            result = -EIO;
        else if (copy(transfer, block, step, true) < 0)
            result = -EFAULT;
    }
    wipe(block, sizeof(block));
    return result;
}

static long use_builtin(struct transfer *transfer)
{
    const struct file *file = transfer->file;
    bool reads = transfer->operation == HOST_READ;

    if (!reads && transfer->operation != HOST_WRITE)
        return -ENOTSOCK;
    if ((file->flags & O_ACCMODE) == (reads ? O_WRONLY : O_RDONLY))
        return -EBADF;
    if (!reads)
        return (long)transfer->size;
    return file->builtin->kind == BUILTIN_MEASURED ? read_measured(transfer)
                                                   : read_device(transfer, file->builtin->kind);
}

static long call_host(const struct transfer *transfer, size_t size, uint64_t done, uint64_t flags)
{
    return host_call(transfer->operation, size, file_slot(transfer->file), size,
                     transfer->offset + (transfer->offset == AT_POSITION ? 0 : done), flags);
}

long transfer_in(struct transfer *transfer)
{
    uint64_t flags = transfer->flags;
    long done = 0;

    if (!transfer->file || transfer->file->builtin)
        return transfer->file ? use_builtin(transfer) : -EBADF;
    for (;;) {
        size_t step = smaller(transfer->size - done, host_capacity);
        long result = call_host(transfer, step, done, flags);

        if (result >= 0 && copy(transfer, host->data, result, true) < 0)
            result = -EFAULT;
        if (result < 0)
            return done > 0 ? done : result;
        done += result;
        if ((size_t)result < step || (size_t)done == transfer->size || (flags & MESSAGE_PEEK))
            return done;
        if (!(flags & MESSAGE_WAIT_ALL))
            flags |= READ_IF_READY;
    }
}

long transfer_out(struct transfer *transfer)
{
    long done = 0;

    if (!transfer->file || transfer->file->builtin)
        return transfer->file ? use_builtin(transfer) : -EBADF;
    for (;;) {
        size_t step = smaller(transfer->size - done, host_capacity);
        long result = copy(transfer, host->data, step, false);

        if (result == 0)
            result = call_host(transfer, step, done, transfer->flags);
        if (result < 0 && done == 0)
            return transfer->flags & MESSAGE_NO_SIGNAL ? result : transfer_check_pipe(result);
        done += result < 0 ? 0 : result;
        if (result < (long)step || (size_t)done == transfer->size)
            return done;
    }
}

long transfer_check_pipe(long result)
{
    if (result == -EPIPE)
        signals_raise(SIGPIPE);
    return result;
}
