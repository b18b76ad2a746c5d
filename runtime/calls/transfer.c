/* SPDX-License-Identifier: BSD-2-Clause */
/* Reading and writing. */
#include "runtime/calls/table.h"
#include "runtime/files/descriptors.h"
#include "runtime/files/folder.h"
#include "runtime/files/mapping.h"
#include "runtime/memory/heap.h"

/* Flags of preadv2 and pwritev2. */
enum {
    TRANSFER_DATA_SYNC = 2,
    TRANSFER_SYNC = 4,
    TRANSFER_NO_WAIT = 8,
    TRANSFER_APPEND = 16,
    TRANSFER_FLAGS = 31
};

static long transfer(int descriptor, struct io *io, bool writes)
{
    HELD_FILE(file, descriptor_get(descriptor));

    if (!file || writes)
        return file ? file_write(file, io) : -EBADF;
    return file->operations->map && !file->was_read ? mapping_read_first(file, io)
                                                    : file_read(file, io);
}

static long transfer_at(const uint64_t *a, int64_t offset, bool writes)
{
    struct io io = io_user(a[1], a[2]);

    io.offset = offset;
    return (long)a[2] < 0 ? -EINVAL : transfer((int)a[0], &io, writes);
}
SERVE(read, "dxl", transfer_at(a, AT_POSITION, false));
SERVE(write, "dxl", transfer_at(a, AT_POSITION, true));
SERVE(pread64, "dxll", (long)a[3] < 0 ? -EINVAL : transfer_at(a, (long)a[3], false));
SERVE(pwrite64, "dxll", (long)a[3] < 0 ? -EINVAL : transfer_at(a, (long)a[3], true));

static long transfer_spans(const uint64_t *a, int64_t offset, unsigned flags, bool writes)
{
    struct span *spans SCOPED(heap_give_at) = NULL;
    HELD_FILE(file, descriptor_get((int)a[0]));
    struct io io;
    long result = !file                  ? -EBADF
                  : offset < AT_POSITION ? -EINVAL
                                         : io_user_spans(&io, &spans, a[1], a[2]);

    /* Whether the host's disk must be read is not known here. */
    if (result == 0 &&
        ((flags & ~TRANSFER_FLAGS) || ((flags & TRANSFER_NO_WAIT) && file->handle && !file->queue)))
        return -EOPNOTSUPP;
    if (result < 0)
        return result;
    io.offset = offset;
    io.appends = flags & TRANSFER_APPEND;
    io.flags = flags & TRANSFER_NO_WAIT ? MESSAGE_DONT_WAIT : 0;
    result = writes ? file_write(file, &io) : file_read(file, &io);
    if (result <= 0 || !writes || !(flags & (TRANSFER_DATA_SYNC | TRANSFER_SYNC)) || file->queue ||
        !file->operations->sync)
        return result;

    long error = file->operations->sync(file, flags & TRANSFER_SYNC ? SYNC_FILE : SYNC_DATA);

    return error < 0 ? error : result;
}
SERVE(readv, "dxd", transfer_spans(a, AT_POSITION, 0, false));
SERVE(writev, "dxd", transfer_spans(a, AT_POSITION, 0, true));
SERVE(preadv, "dxdl", (long)a[3] < 0 ? -EINVAL : transfer_spans(a, (long)a[3], 0, false));
SERVE(pwritev, "dxdl", (long)a[3] < 0 ? -EINVAL : transfer_spans(a, (long)a[3], 0, true));
SERVE(preadv2, "dxdlxx", transfer_spans(a, (long)a[3], a[5], false));
SERVE(pwritev2, "dxdlxx", transfer_spans(a, (long)a[3], a[5], true));

static long seek(int descriptor, int64_t offset, int whence)
{
    HELD_FILE(file, descriptor_get(descriptor));

    return file ? file_seek(file, offset, whence) : -EBADF;
}
SERVE(lseek, "dld", seek((int)a[0], (long)a[1], (int)a[2]));

static long list(int descriptor, struct io io)
{
    HELD_FILE(file, descriptor_get(descriptor));

    return !file                                    ? -EBADF
           : file->operations == &folder_operations ? folder_list(file, &io)
                                                    : -ENOTDIR;
}
SERVE(getdents64, "dxd", list((int)a[0], io_user(a[1], (uint32_t)a[2])));
