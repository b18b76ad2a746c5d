/* SPDX-License-Identifier: BSD-2-Clause */
/* What is done with a descriptor, but for moving bytes. */
#include <asm-generic/ioctls.h>
#include <linux/close_range.h>
#include <linux/memfd.h>

#include "runtime/calls/table.h"
#include "runtime/files/descriptors.h"
#include "runtime/files/locks.h"
#include "runtime/kinds/host_socket.h"
#include "runtime/kinds/pipe.h"
#include "runtime/systems/memory.h"
#include "runtime/systems/places.h"

#define ALL_SEALS        (F_SEAL_SEAL | F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_WRITE | F_SEAL_FUTURE_WRITE)
#define ADVICE_LAST      5
#define RANGE_SYNC_FLAGS 7
#define MEMORY_NAME_MAX  250

SERVE(close, "d", descriptor_close((int)a[0]));

static long close_range(unsigned first, unsigned last, unsigned flags)
{
    if (first > last || (flags & ~(CLOSE_RANGE_UNSHARE | CLOSE_RANGE_CLOEXEC)))
        return -EINVAL;
    if ((flags & CLOSE_RANGE_UNSHARE) && descriptors_unshare() < 0)
        return -ENOMEM;

    struct descriptors *table = current->process->descriptors;

    for (unsigned number = first; number <= last && number < table->capacity; number++) {
        if (flags & CLOSE_RANGE_CLOEXEC)
            table->list[number].closes_on_exec = true;
        else
            descriptor_close((int)number);
    }
    return 0;
}
SERVE(close_range, "ddx", close_range(a[0], a[1], a[2]));

static long duplicate(int number, uint64_t least, bool closes_on_exec)
{
    struct file *file = descriptor_peek(number);

    return file ? descriptor_add(file_hold(file), least, closes_on_exec) : -EBADF;
}
SERVE(dup, "d", duplicate((int)a[0], 0, false));

static long duplicate_to(int number, int to, unsigned flags)
{
    struct file *file = descriptor_peek(number);

    if ((flags & ~O_CLOEXEC) || number == to)
        return -EINVAL;
    return !file || (unsigned)to >= soft_limit(RLIMIT_NOFILE)
               ? -EBADF
               : descriptor_set(to, file_hold(file), flags);
}
SERVE(dup3, "ddx", duplicate_to((int)a[0], (int)a[1], a[2]));

static long add_seals(const struct file *file, unsigned seals)
{
    struct node *node = file_node(file);

    if (!file_may_write(file) || (node->seals & F_SEAL_SEAL) || (seals & ~ALL_SEALS))
        return seals & ~ALL_SEALS ? -EINVAL : -EPERM;
    LIST_EACH (region, &node->cache.regions, struct region, link)
        if ((seals & F_SEAL_WRITE) && (region->traits & REGION_SHARED) &&
            (region->source->allowed & PROT_WRITE))
            return -EBUSY;
    node->seals |= seals;
    return 0;
}

static long control_open_file(struct file *file, unsigned command, uint64_t argument)
{
    switch (command) {
    case F_SETFL:
        /* Nothing here raises SIGIO. */
        if (argument & ~file->flags & (O_DIRECT | FASYNC))
            return -EINVAL;
        file->flags = (file->flags & ~STATUS_FLAGS) | (argument & STATUS_FLAGS);
        return 0;
    case F_GETLK:
    case F_SETLK:
    case F_SETLKW:
    case F_OFD_GETLK:
    case F_OFD_SETLK:
    case F_OFD_SETLKW:
        return locks_control(file, command, argument);
    case F_GETOWN:
        return file->owner;
    case F_GETOWN_EX:
        return user_write(
            argument,
            &(struct f_owner_ex){file->owner < 0 ? F_OWNER_PGRP : F_OWNER_PID,
                                 file->owner < 0 ? (int)-(unsigned)file->owner : file->owner},
            sizeof(struct f_owner_ex));
    case F_SETOWN:
        file->owner = (int)argument;
        return 0;
    case F_GETPIPE_SZ:
    case F_SETPIPE_SZ:
        return entry_is(file->entry, TYPE_PIPE) ? file->operations->control(file, command, argument)
                                                : -EBADF;
    case F_GET_SEALS:
    case F_ADD_SEALS:
        if (!file_node(file)->operations->lives_in_entries || !entry_is(file->entry, TYPE_REGULAR))
            return -EINVAL;
        return command == F_GET_SEALS ? file_node(file)->seals : add_seals(file, argument);
    default:
        return -EINVAL;
    }
}

static long control(int number, unsigned command, uint64_t argument)
{
    struct descriptor *descriptor = descriptor_in(current->process->descriptors, number);

    if (!descriptor)
        return -EBADF;
    if (command == F_DUPFD || command == F_DUPFD_CLOEXEC)
        return (uint32_t)argument >= soft_limit(RLIMIT_NOFILE)
                   ? -EINVAL
                   : duplicate(number, (uint32_t)argument, command != F_DUPFD);
    if (command == F_SETFD)
        descriptor->closes_on_exec = argument & FD_CLOEXEC;
    if (command == F_SETFD || command == F_GETFD)
        return command == F_GETFD && descriptor->closes_on_exec;
    if (command == F_GETFL)
        return descriptor->file->flags;

    HELD_FILE(file, descriptor_get(number));

    long result = file ? control_open_file(file, command, argument) : -EBADF;

    /* Another thread closed it during the wait, and nothing would free the lock. */
    if (result == 0 && command == F_SETLKW && descriptor_peek(number) != file) {
        locks_release(file_node(file), current->process->descriptors);
        return -EBADF;
    }
    return result;
}
SERVE(fcntl, "ddx", control((int)a[0], a[1], a[2]));

static long control_device(int number, unsigned command, uint64_t argument)
{
    HELD_FILE(file, descriptor_get(number));
    int value;

    if (!file)
        return -EBADF;
    if (command == FIOCLEX || command == FIONCLEX)
        return control(number, F_SETFD, command == FIOCLEX);
    if (command == FIONBIO || command == FIOASYNC) {
        if (user_read(&value, argument, sizeof(value)) < 0)
            return -EFAULT;
        if (command == FIONBIO)
            file->flags = (file->flags & ~O_NONBLOCK) | (value ? O_NONBLOCK : 0);
        /* A socket takes it, as nginx demands, though it raises no SIGIO. */
        return command == FIOASYNC && value && !file->operations->socket ? -ENOTTY : 0;
    }

    bool is_of_fcntl = command == F_GETPIPE_SZ || command == F_SETPIPE_SZ;
    long result = file->operations->control && !is_of_fcntl
                      ? file->operations->control(file, command, argument)
                      : -ENOTTY;

    return result == -ENOTTY && file->operations->socket
               ? host_socket_ask_interface(command, argument)
               : result;
}
SERVE(ioctl, "dxx", control_device((int)a[0], a[1], a[2]));

static long lock_whole(int number, unsigned operation)
{
    HELD_FILE(file, descriptor_get(number));

    return file ? locks_flock(file, operation) : -EBADF;
}
SERVE(flock, "dx", lock_whole((int)a[0], a[1]));

static long resize(int number, int64_t size)
{
    HELD_FILE(file, descriptor_get(number));

    return file ? file_resize(file, size) : -EBADF;
}
SERVE(ftruncate, "dl", resize((int)a[0], (long)a[1]));

static long allocate(int number, int mode, int64_t offset, int64_t size)
{
    HELD_FILE(file, descriptor_get(number));

    if (file && (offset < 0 || size <= 0))
        return -EINVAL;
    if (!file || !file_may_write(file))
        return -EBADF;
    if (!entry_is(file->entry, TYPE_REGULAR) || !file->operations->allocate)
        return entry_is(file->entry, TYPE_PIPE) ? -ESPIPE : -ENODEV;
    if (size > INT64_MAX - offset || (mode == 0 && file_check_size(offset + size) < 0))
        return -EFBIG;
    return file->operations->allocate(file, mode, offset, size);
}
SERVE(fallocate, "dxll", allocate((int)a[0], (int)a[1], (long)a[2], (long)a[3]));

static long synchronise(int number, enum sync_kind kind)
{
    HELD_FILE(file, descriptor_get(number));

    if (kind == SYNC_SYSTEM)
        caches_write_back();
    if (kind == SYNC_SYSTEM && file && file_node(file)->operations->sync)
        return places_save();
    if (!file || !file->operations->sync)
        return !file ? -EBADF : kind == SYNC_SYSTEM ? 0 : -EINVAL;
    return file->operations->sync(file, kind);
}
SERVE(fsync, "d", synchronise((int)a[0], SYNC_FILE));
SERVE(fdatasync, "d", synchronise((int)a[0], SYNC_DATA));
SERVE(syncfs, "d", synchronise((int)a[0], SYNC_SYSTEM));
SERVE(sync_file_range, "dllx",
      (long)(a[1] | a[2]) < 0 || (uint32_t)a[3] > RANGE_SYNC_FLAGS
          ? -EINVAL
          : synchronise((int)a[0], SYNC_DATA));
SERVE(sync, "", (places_save(), host_call_unlocked(HOST_SYNC, 0, SLOTS, SYNC_SYSTEM), 0));

static long advise(int number, int64_t size, unsigned advice)
{
    HELD_FILE(file, descriptor_get(number));

    if (!file || entry_is(file->entry, TYPE_PIPE))
        return file ? -ESPIPE : -EBADF;
    return size < 0 || advice > ADVICE_LAST ? -EINVAL : 0;
}
SERVE(fadvise64, "dlld", advise((int)a[0], (long)a[2], a[3]));
SERVE(readahead, "dll", advise((int)a[0], 0, 0));

static long make_pipe(uint64_t address, unsigned flags)
{
    struct file *ends[2];
    long result =
        flags & ~(O_CLOEXEC | O_NONBLOCK) ? -EINVAL : pipe_create(ends, flags & O_NONBLOCK);

    return result < 0 ? result : descriptor_add_pair(ends[0], ends[1], flags & O_CLOEXEC, address);
}
SERVE(pipe2, "xx", make_pipe(a[0], a[1]));

static long make_memory_file(uint64_t address, unsigned flags)
{
    char name[NAME_SIZE + 8] = "memfd:";
    long length = user_read_string(name + strlen(name), address, MEMORY_NAME_MAX);

    if (length < 0 || (flags & ~(MFD_CLOEXEC | MFD_ALLOW_SEALING)))
        return length == -EFAULT ? length : -EINVAL;

    struct file *file = memory_file(name);

    if (file && (flags & MFD_ALLOW_SEALING))
        file_node(file)->seals = 0;
    return descriptor_add(file, 0, flags & MFD_CLOEXEC);
}
SERVE(memfd_create, "sx", make_memory_file(a[0], a[1]));
