/* SPDX-License-Identifier: BSD-2-Clause */
/* Operations that open, make or remove a name. */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sdk/release1/serve.h"

#define PATH_FLAGS (O_PATH | O_DIRECTORY | O_NOFOLLOW)
#define OPEN_FLAGS                                                                                 \
    (O_ACCMODE | O_CREAT | O_EXCL | O_TRUNC | O_APPEND | O_NONBLOCK | O_SYNC | O_DIRECTORY |       \
     O_NOFOLLOW | O_TMPFILE)

static long open_file(struct old_host *enclave, uint64_t slot, int flags, mode_t mode)
{
    struct stat status;

    flags = flags & O_PATH ? flags & PATH_FLAGS : (flags & OPEN_FLAGS) | O_NOCTTY;

    bool creates = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE;
    int file = grants_open_path(&enclave->grants, message_path(enclave->message, 0), flags,
                                creates ? mode & ACCESSPERMS : 0);
    long result = old_slot_fill(enclave, slot, file == GRANTS_PASSAGE ? -EACCES : file);

    if (result < 0)
        return result;
    return (flags & O_ACCMODE) == O_RDONLY && fstat(file, &status) == 0 && S_ISDIR(status.st_mode);
}

/* Gives a name to the file that paths[0] names. */
static long give_second_name(struct old_host *enclave, int to, const char *name, unsigned flags)
{
    const char *old_name;
    int from = grants_open_parent(&enclave->grants, message_path(enclave->message, 0), &old_name);
    long result;

    if (from < 0)
        return from == GRANTS_PASSAGE ? -EACCES : from;
    if (enclave->message->operation == HOST_RENAME)
        result =
            flags & RENAME_WHITEOUT ? -EINVAL : outcome(renameat2(from, old_name, to, name, flags));
    else /* A last slash would make the kernel follow a link, unconfined. */
        result = strchr(old_name, '/') ? -EPERM : outcome(linkat(from, old_name, to, name, 0));
    close(from);
    return result;
}

static long change_name(struct old_host *enclave, int folder, const char *name, uint64_t value)
{
    switch (enclave->message->operation) {
    case HOST_MKDIR:
        return outcome(mkdirat(folder, name, value & (ACCESSPERMS | S_ISVTX)));
    case HOST_MKFIFO:
        return outcome(mkfifoat(folder, name, value & ACCESSPERMS));
    case HOST_UNLINK:
        return outcome(unlinkat(folder, name, (int)value));
    case HOST_RENAME:
    case HOST_LINK:
        return give_second_name(enclave, folder, name, value);
    case HOST_SYMLINK:
        return outcome(symlinkat(message_path(enclave->message, 0), folder, name));
    default:
        return -ENOSYS;
    }
}

long old_serve_name(struct old_host *enclave, const uint64_t *a)
{
    struct message *message = enclave->message;
    const char *name;

    if (message->operation == HOST_OPEN)
        return open_file(enclave, a[0], (int)a[1], a[2]);

    int folder = grants_open_parent(
        &enclave->grants, message_path(message, message->operation >= HOST_RENAME), &name);

    if (folder == GRANTS_PASSAGE)
        return message->operation == HOST_MKDIR ? -EEXIST : -EACCES;
    if (folder < 0)
        return folder;

    long result = change_name(enclave, folder, name, a[0]);

    close(folder);
    return result;
}
