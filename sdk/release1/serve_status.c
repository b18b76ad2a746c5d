/* SPDX-License-Identifier: BSD-2-Clause */
/* Operations on what is known about a file, be it open or named by a path. */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "sdk/release1/serve.h"

#define PASSAGE_MODE (S_IFDIR | S_IXUSR | S_IXGRP | S_IXOTH)

static long serve_passage(struct message *message)
{
    struct stat status = {.st_mode = PASSAGE_MODE, .st_nlink = 2, .st_blksize = PATH_SIZE};

    switch (message->operation) {
    case HOST_STAT:
        memcpy(message->record, &status, sizeof(status) < RECORD_MAX ? sizeof(status) : RECORD_MAX);
        return 0;
    case HOST_ACCESS:
        return message->arguments[2] & (R_OK | W_OK) ? -EACCES : 0;
    case HOST_READLINK:
        return -EINVAL;
    default:
        return -EACCES;
    }
}

/* Never set-user-ID or set-group-ID: that would hand the host user's rights to others. */
static long change_mode(int file, mode_t mode)
{
    char path[sizeof("/proc/self/fd/") + 3 * sizeof(int)];

    mode &= ACCESSPERMS | S_ISVTX;

    long result = outcome(fchmod(file, mode));

    if (result != -EBADF)
        return result;
    /* fchmod refuses a descriptor from O_PATH. */
    snprintf(path, sizeof(path), "/proc/self/fd/%d", file);
    return outcome(chmod(path, mode));
}

static long read_link(struct message *message, int file)
{
    long size = outcome(readlinkat(file, "", (char *)message->data, PATH_SIZE - 1));

    /* The file exists, so this is how an empty path says that it is no link. */
    return size == -ENOENT ? -EINVAL : size;
}

static long serve_open_file(struct message *message, int file, const uint64_t *a)
{
    switch (message->operation) {
    case HOST_STAT:
        return outcome(syscall(SYS_fstat, file, message->record));
    case HOST_STATFS:
        return outcome(fstatfs(file, (void *)message->record));
    case HOST_ACCESS:
        return outcome(syscall(SYS_faccessat2, file, "", (int)a[2], AT_EMPTY_PATH | AT_EACCESS));
    case HOST_READLINK:
        return read_link(message, file);
    case HOST_CHMOD:
        return change_mode(file, a[2]);
    case HOST_CHOWN:
        return outcome(fchownat(file, "", a[2], a[3], AT_EMPTY_PATH));
    case HOST_TOUCH:
        return outcome(utimensat(file, "", (void *)message->record, AT_EMPTY_PATH));
    default:
        return -ENOSYS;
    }
}

long old_serve_status(struct old_host *enclave, const uint64_t *a)
{
    struct message *message = enclave->message;

    if (a[0] != SLOT_OF_PATH) {
        if (slot_file(enclave, a[0]) < 0)
            return -EBADF;
        if (enclave->slots[a[0]].is_inherited && message->operation >= HOST_CHMOD)
            return -EPERM;
        return serve_open_file(message, slot_file(enclave, a[0]), a);
    }

    bool follows = !(a[1] & AT_SYMLINK_NOFOLLOW) || message->operation == HOST_CHMOD;
    int file = grants_open_path(&enclave->grants, message_path(message, 0),
                                O_PATH | (follows ? 0 : O_NOFOLLOW), 0);

    if (file < 0)
        return file == GRANTS_PASSAGE ? serve_passage(message) : file;

    long result = serve_open_file(message, file, a);

    close(file);
    return result;
}
