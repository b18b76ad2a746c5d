/* SPDX-License-Identifier: BSD-2-Clause */
/* Operations that open, make or remove a name. None follows a link, so none leaves its grant. */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sdk/serve/host.h"

#define PATH_FLAGS (O_PATH | O_DIRECTORY)
#define OPEN_FLAGS (O_ACCMODE | O_CREAT | O_EXCL | O_TRUNC | O_SYNC | O_DIRECTORY | O_TMPFILE)

/* The runtime has applied the program's, and this one must take no more away. */
static void follow_umask(const struct worker *worker, mode_t mask)
{
    if (worker->host->common.options.flags & DORAMI_OWN_PROCESS)
        umask(mask);
}

static long open_file(struct worker *worker, const struct target *target, const uint64_t *a)
{
    int flags = (a[2] & O_PATH ? (int)a[2] & PATH_FLAGS
                               : ((int)a[2] & OPEN_FLAGS) | O_NOCTTY | O_NONBLOCK) |
                O_CLOEXEC;
    mode_t mode = a[3] & (ACCESSPERMS | S_ISVTX);

    if ((flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE)
        follow_umask(worker, a[4]);

    long file =
        outcome(openat(target->file, *target->name ? target->name : ".", flags | O_NOFOLLOW, mode));

    if (file == -ENOTDIR && !*target->name)
        file = outcome(open(descriptor_path(target->file).text, flags, mode));

    long result = file < 0 ? file : give_status(worker->message, (int)file, "");

    if (file >= 0 && result < 0)
        close((int)file);
    return result < 0 ? result : lending_fill(worker, a[1], file, 0);
}

static long make(const struct worker *worker, const struct target *target, mode_t mode, mode_t mask)
{
    char text[PATH_SIZE];
    mode_t permissions = mode & (ACCESSPERMS | S_ISVTX);

    follow_umask(worker, mask);
    if (S_ISDIR(mode))
        return outcome(mkdirat(target->file, target->name, permissions));
    if (S_ISREG(mode) || S_ISFIFO(mode) || S_ISSOCK(mode))
        return outcome(mknodat(target->file, target->name, (mode & S_IFMT) | permissions, 0));
    if (!S_ISLNK(mode))
        return -EPERM;
    memcpy(text, worker->message->data, sizeof(text));
    text[sizeof(text) - 1] = '\0';
    return outcome(symlinkat(text, target->file, target->name));
}

static long give_second_name(struct worker *worker, const struct target *from, uint64_t slot,
                             unsigned flags)
{
    struct target to;
    long result = target_take(&to, worker, slot, 1);

    if (result < 0)
        return result;
    if (worker->operation == HOST_RENAME)
        return flags & RENAME_WHITEOUT
                   ? -EINVAL
                   : outcome(renameat2(from->file, from->name, to.file, to.name, flags));
    if (*from->name)
        return outcome(linkat(from->file, from->name, to.file, to.name, 0));
    return outcome(
        linkat(AT_FDCWD, descriptor_path(from->file).text, to.file, to.name, AT_SYMLINK_FOLLOW));
}

long serve_name(struct worker *worker, const uint64_t *a)
{
    struct target target;
    long result = target_take(&target, worker, a[0], 0);

    if (result < 0 || target.traits)
        return result < 0 ? result : -EACCES;
    switch (worker->operation) {
    case HOST_OPEN:
        return open_file(worker, &target, a);
    case HOST_MAKE:
        return make(worker, &target, a[1], a[2]);
    case HOST_UNLINK:
        return outcome(unlinkat(target.file, target.name, (int)a[1]));
    case HOST_RENAME:
    case HOST_LINK:
        return give_second_name(worker, &target, a[1], a[2]);
    default:
        return -ENOSYS;
    }
}
