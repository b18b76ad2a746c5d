/* SPDX-License-Identifier: BSD-2-Clause */
/* Operations on an open file. */
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

#include "sdk/serve/host.h"

/* A standard stream may be shared with others, so it cannot be made non-blocking. */
static long move_gently(int file, void *bytes, size_t size, bool writes)
{
    struct iovec part = {bytes, size};
    long result = outcome((writes ? pwritev2 : preadv2)(file, &part, 1, -1, RWF_NOWAIT));

    if (result != -EOPNOTSUPP)
        return result;
    if (poll(&(struct pollfd){file, writes ? POLLOUT : POLLIN, 0}, 1, 0) != 1)
        return -EAGAIN;
    return outcome(writes ? write(file, bytes, size < PIPE_BUF ? size : PIPE_BUF)
                          : read(file, bytes, size));
}

static long append(struct message *message, int file, size_t size)
{
    long result = outcome(pwritev2(file, &(struct iovec){message->data, size}, 1, -1, RWF_APPEND));

    message->extra = lseek(file, 0, SEEK_CUR);
    return result;
}

static long move_data(struct worker *worker, int file, int traits, size_t size, off_t offset)
{
    bool of_page = worker->operation == HOST_READ_PAGE || worker->operation == HOST_WRITE_PAGE;
    bool writes = worker->operation == HOST_WRITE || worker->operation == HOST_WRITE_PAGE;
    void *bytes = of_page ? worker->host->board->page : worker->message->data;

    if (size > (of_page ? BLOCK_SIZE : worker->host->capacity) || (traits & SLOT_NETLINK))
        return -EINVAL;
    if (offset == AT_END && writes)
        return append(worker->message, file, size);
    if (offset != AT_POSITION)
        return outcome(writes ? pwrite(file, bytes, size, offset)
                              : pread(file, bytes, size, offset));
    if (traits & SLOT_BLOCKING)
        return move_gently(file, bytes, size, writes);
    return outcome(writes ? write(file, bytes, size) : read(file, bytes, size));
}

static long send_file(struct worker *worker, int file, int traits, const uint64_t *a)
{
    return traits
               ? -EINVAL
               : outcome(sendfile(file, slot_use(worker, a[1], NULL), &(off_t){(off_t)a[2]}, a[3]));
}

static long list(const struct worker *worker, int file, int traits, size_t size, off_t position)
{
    if (size > worker->host->capacity || traits)
        return -EINVAL;
    return outcome(lseek(file, position, SEEK_SET) < 0
                       ? -1
                       : syscall(SYS_getdents64, file, worker->message->data, size));
}

/* Locks of either kind need a descriptor that can both read and write, where that may be had. */
static long copy(struct worker *worker, const uint64_t *a)
{
    int traits;
    int file = slot_use(worker, a[1], &traits);
    struct stat status;
    bool reopens = a[2] && !traits && fstat(file, &status) == 0 && S_ISREG(status.st_mode);
    int other = reopens ? open(descriptor_path(file).text, O_RDWR | O_CLOEXEC | O_NONBLOCK) : -1;

    return slot_fill(worker->host, a[0],
                     other >= 0 ? other : outcome(fcntl(file, F_DUPFD_CLOEXEC, 0)), traits);
}

static long control(struct message *message, int file, uint64_t command)
{
    int size;

    /* Others could type into the user's terminal, or reach past a grant. */
    if (command == TCGETS || command == TCSETS || command == TCSETSW || command == TCSETSF ||
        command == TIOCGWINSZ || command == FIONREAD || command == TIOCOUTQ)
        return outcome(ioctl(file, command, message->record));
    if (command != F_GETPIPE_SZ && command != F_SETPIPE_SZ)
        return -ENOTTY;
    memcpy(&size, message->record, sizeof(size));
    size = (int)outcome(fcntl(file, (int)command, size));
    memcpy(message->record, &size, sizeof(size));
    return size < 0 ? size : 0;
}

static long synchronise(int file, uint64_t slot, enum sync_kind kind)
{
    if (slot < SLOTS)
        return outcome(kind == SYNC_SYSTEM ? syncfs(file)
                       : kind == SYNC_DATA ? fdatasync(file)
                                           : fsync(file));
    sync();
    return 0;
}

long serve_file(struct worker *worker, const uint64_t *a)
{
    if (worker->operation == HOST_CLOSE)
        return slot_close(worker->host, a[0]);
    if (worker->operation == HOST_COPY)
        return copy(worker, a);

    int traits;
    int file = slot_use(worker, a[0], &traits);

    switch (worker->operation) {
    case HOST_READ:
    case HOST_WRITE:
    case HOST_READ_PAGE:
    case HOST_WRITE_PAGE:
        return move_data(worker, file, traits, a[1], (off_t)a[2]);
    case HOST_SEND_FILE:
        return send_file(worker, file, traits, a);
    case HOST_SEEK:
        return outcome(lseek(file, (off_t)a[1], (int)a[2]));
    case HOST_LIST:
        return list(worker, file, traits, a[1], (off_t)a[2]);
    case HOST_IOCTL:
        return control(worker->message, file, a[1]);
    case HOST_TRUNCATE:
        return outcome(ftruncate(file, (off_t)a[1]));
    case HOST_ALLOCATE:
        return outcome(fallocate(file, (int)a[1], (off_t)a[2], (off_t)a[3]));
    case HOST_SYNC:
        return synchronise(file, a[0], a[1]);
    case HOST_LOCK:
        return outcome(flock(file, (int)a[1] | LOCK_NB));
    case HOST_LOCK_RANGE:
        return outcome(fcntl(file, a[1] ? F_OFD_GETLK : F_OFD_SETLK, worker->message->record));
    default:
        return -ENOSYS;
    }
}
