/* SPDX-License-Identifier: BSD-2-Clause */
/* Operations on what is known about a file. */
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "sdk/serve/host.h"

#define IN_PLACE (AT_EMPTY_PATH | AT_SYMLINK_NOFOLLOW)

long give_status(struct message *message, int file, const char *name)
{
    /* Linux would walk even an empty path. */
    return outcome(*name ? syscall(SYS_newfstatat, file, name, message->record, IN_PLACE)
                         : syscall(SYS_fstat, file, message->record));
}

/* Never set-user-ID or set-group-ID: that would hand the host user's rights to others. */
static long change_mode(int file, mode_t mode)
{
    mode &= ACCESSPERMS | S_ISVTX;

    long result = outcome(fchmod(file, mode));

    /* fchmod refuses a descriptor from O_PATH. */
    return result == -EBADF ? outcome(chmod(descriptor_path(file).text, mode)) : result;
}

/* These two calls would follow a link, so they get a descriptor. */
static long serve_by_descriptor(const struct worker *worker, const struct target *target,
                                mode_t mode)
{
    int file = *target->name ? openat(target->file, target->name, O_PATH | O_NOFOLLOW | O_CLOEXEC)
                             : target->file;
    long result = file < 0 ? -errno
                  : worker->operation == HOST_CHMOD
                      ? change_mode(file, mode)
                      : outcome(fstatfs(file, (void *)worker->message->record));

    if (file >= 0 && *target->name)
        close(file);
    return result;
}

long serve_status(struct worker *worker, const uint64_t *a)
{
    struct message *message = worker->message;
    struct target target;
    long result = target_take(&target, worker, a[0], 0);

    if (result < 0 || ((target.traits & SLOT_INHERITED) && worker->operation >= HOST_CHMOD))
        return result < 0 ? result : -EPERM;
    switch (worker->operation) {
    case HOST_STAT:
        return give_status(message, target.file, target.name);
    case HOST_STATFS:
    case HOST_CHMOD:
        return serve_by_descriptor(worker, &target, a[1]);
    case HOST_ACCESS:
        return outcome(
            syscall(SYS_faccessat2, target.file, target.name, (int)a[1], IN_PLACE | AT_EACCESS));
    case HOST_READLINK:
        return outcome(readlinkat(target.file, target.name, (char *)message->data, PATH_SIZE - 1));
    case HOST_CHOWN:
        return outcome(fchownat(target.file, target.name, a[1], a[2], IN_PLACE));
    case HOST_TOUCH:
        return outcome(utimensat(target.file, target.name, (void *)message->record, IN_PLACE));
    default:
        return -ENOSYS;
    }
}
