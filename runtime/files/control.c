/* SPDX-License-Identifier: BSD-2-Clause */
/* Copying, closing and controlling descriptors. */
#include <asm-generic/ioctls.h>
#include <asm-generic/termbits.h>

#include "runtime/files/calls.h"
#include "runtime/files/table.h"
#include "runtime/memory/user.h"

#define CHANGEABLE_FLAGS (O_APPEND | O_NONBLOCK)
#define WINDOW_SIZE_SIZE 8

static long duplicate_to(int descriptor, int wanted, unsigned flags)
{
    struct file *file = file_of(descriptor);

    if (descriptor == wanted || flags & ~O_CLOEXEC)
        return -EINVAL;
    if (!file || wanted < 0 || wanted >= SLOTS)
        return -EBADF;
    file_close(wanted);
    return file_attach(file, wanted, flags & O_CLOEXEC);
}

static long close_range(unsigned first, unsigned last, unsigned flags)
{
    if (first > last || flags != 0)
        return -EINVAL;
    for (unsigned i = first; i <= last && i < SLOTS; i++)
        file_close((int)i);
    return 0;
}

/* Nobody can write a builtin, so a lock on one is always to be had. */
static long lock_range(const struct file *file, unsigned command, uint64_t address)
{
    struct flock lock;
    bool asks = command == F_GETLK || command == F_OFD_GETLK;

    if (user_read(&lock, address, sizeof(lock)) < 0)
        return -EFAULT;
    if (file->builtin) {
        lock.l_type = F_UNLCK;
        return asks ? user_write(address, &lock, sizeof(lock)) : 0;
    }

    /* Field by field: the padding holds whatever lay on the program's stack. */
    struct flock *sent = memset(host->record, 0, sizeof(*sent));

    sent->l_type = lock.l_type;
    sent->l_whence = lock.l_whence;
    sent->l_start = lock.l_start;
    sent->l_len = lock.l_len;

    long result = host_call(HOST_FCNTL, 0, file_slot(file), command);

    if (result < 0 || !asks)
        return result;
    host_copy_in(&lock, host->record, sizeof(lock));
    host_require(lock.l_type >= F_RDLCK && lock.l_type <= F_UNLCK &&
                 (lock.l_type == F_UNLCK || (lock.l_start >= 0 && lock.l_len >= 0)));
    return user_write(address, &lock, sizeof(lock));
}

static long get_flags(const struct file *file)
{
    return file->builtin ? file->flags : host_call(HOST_FCNTL, INT32_MAX, file_slot(file), F_GETFL);
}

static long set_flags(struct file *file, unsigned flags)
{
    if (!file->builtin)
        return host_call(HOST_FCNTL, 0, file_slot(file), F_SETFL, flags & CHANGEABLE_FLAGS);
    file->flags = (file->flags & O_ACCMODE) | (flags & CHANGEABLE_FLAGS);
    return 0;
}

static long control_file(int descriptor, unsigned command, uint64_t value)
{
    struct file *file = file_of(descriptor);

    if (!file)
        return -EBADF;
    switch (command) {
    case F_DUPFD:
    case F_DUPFD_CLOEXEC:
        return (unsigned)value < SLOTS ? file_attach(file, value, command == F_DUPFD_CLOEXEC)
                                       : -EINVAL;
    case F_GETFD:
        return *file_close_on_exec(descriptor);
    case F_SETFD:
        *file_close_on_exec(descriptor) = value & FD_CLOEXEC;
        return 0;
    case F_GETFL:
        return get_flags(file);
    case F_SETFL:
        return set_flags(file, value);
    case F_GETLK:
    case F_SETLK:
    case F_SETLKW:
    case F_OFD_GETLK:
    case F_OFD_SETLK:
    case F_OFD_SETLKW:
        return lock_range(file, command, value);
    default:
        return -EINVAL;
    }
}

static long set_device(int descriptor, unsigned command, uint64_t address, size_t size)
{
    long result = host_give_record(address, size);

    return result < 0 ? result : file_forward(HOST_IOCTL, descriptor, -ENOTTY, command, 0, 0);
}

static long ask_device(int descriptor, unsigned command, uint64_t address, size_t size)
{
    int32_t answer[RECORD_MAX / sizeof(int32_t)];
    long result = file_forward(HOST_IOCTL, descriptor, -ENOTTY, command, 0, 0);

    if (result < 0)
        return result;
    host_copy_in(answer, host->record, size);
    host_require(command != FIONREAD || answer[0] >= 0);
    return user_write(address, answer, size);
}

static long control_device(int descriptor, unsigned command, uint64_t address)
{
    switch (command) {
    case FIOCLEX:
    case FIONCLEX:
        return control_file(descriptor, F_SETFD, command == FIOCLEX);
    case FIONBIO:
        return set_device(descriptor, command, address, sizeof(int));
    case TCSETS:
    case TCSETSW:
    case TCSETSF:
        return set_device(descriptor, command, address, sizeof(struct termios));
    case FIONREAD:
        return ask_device(descriptor, command, address, sizeof(int));
    case TCGETS:
        return ask_device(descriptor, command, address, sizeof(struct termios));
    case TIOCGWINSZ:
        return ask_device(descriptor, command, address, WINDOW_SIZE_SIZE);
    default:
        return file_of(descriptor) ? -ENOTTY : -EBADF;
    }
}

long control_system_call(uint64_t number, const uint64_t *a)
{
    int descriptor = (int)a[0];

    switch (number) {
    case __NR_close:
        return file_close(descriptor);
    case __NR_close_range:
        return close_range(a[0], a[1], a[2]);
    case __NR_dup:
        return control_file(descriptor, F_DUPFD, 0);
    case __NR_dup3:
        return duplicate_to(descriptor, (int)a[1], a[2]);
    case __NR_fcntl:
        return control_file(descriptor, a[1], a[2]);
    case __NR_ioctl:
        return control_device(descriptor, a[1], a[2]);
    case __NR_pipe2:
        return file_create_pair(HOST_PIPE, a[1], a[0]);
    case __NR_eventfd2:
        return file_create(HOST_EVENTFD, (uint32_t)a[0], (uint32_t)a[1], 0, a[1] & O_CLOEXEC);
    case __NR_ftruncate:
        return file_forward(HOST_TRUNCATE, descriptor, -EINVAL, a[1], 0, 0);
    case __NR_fallocate:
        return file_forward(HOST_ALLOCATE, descriptor, -EBADF, (uint32_t)a[1], a[2], a[3]);
    case __NR_fsync:
    case __NR_fdatasync:
        return file_forward(HOST_SYNC, descriptor, 0, number == __NR_fdatasync, 0, 0);
    case __NR_sync:
    case __NR_syncfs:
        return host_call(HOST_SYNC_ALL, 0, 0);
    case __NR_flock:
        return file_forward(HOST_LOCK, descriptor, 0, (uint32_t)a[1], 0, 0);
    case __NR_fadvise64:
    case __NR_readahead:
        return file_of(descriptor) ? 0 : -EBADF;
    default:
        return NOT_SERVED;
    }
}
