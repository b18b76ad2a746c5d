/* SPDX-License-Identifier: BSD-2-Clause */
/* Opening, making and removing names, and the working folder. */
#include "runtime/files/calls.h"
#include "runtime/files/path.h"
#include "runtime/files/status.h"
#include "runtime/memory/frames.h"
#include "runtime/memory/user.h"
#include "runtime/process.h"

#define MODE_BITS 07777
#define TYPE_FIFO 010000

static struct file *standard_stream(const char *path)
{
    static const char *const names[] = {"/dev/stdin", "/dev/stdout", "/dev/stderr"};

    for (int i = 0; i < 3; i++)
        if (path_equals(path, names[i]))
            return file_of(i);
    return NULL;
}

static long open_builtin(struct file *file, unsigned flags)
{
    if ((flags & O_CREAT) && (flags & O_EXCL))
        return -EEXIST;
    if (flags & O_DIRECTORY)
        return -ENOTDIR;
    if (taken_path.builtin->kind == BUILTIN_MEASURED && (flags & (O_ACCMODE | O_TRUNC)))
        return -EROFS;
    file->builtin = taken_path.builtin;
    file->flags = flags & (O_ACCMODE | O_APPEND | O_NONBLOCK);
    return 0;
}

static long open_at_host(struct file *file, unsigned flags, unsigned mode)
{
    /* Otherwise the mode's register holds whatever the program left there. */
    bool creates = flags & (O_CREAT | __O_TMPFILE);

    path_give(0);

    long is_folder = host_call(HOST_OPEN, 1, file_slot(file), flags,
                               creates ? mode & MODE_BITS & ~process.umask : 0);

    if (is_folder <= 0)
        return is_folder;
    file->folder = frame_take();
    if (!file->folder) {
        host_call(HOST_CLOSE, 0, file_slot(file));
        return -ENOMEM;
    }
    memcpy(file->folder, taken_path.normal, strlen(taken_path.normal) + 1);
    return 0;
}

static long open_path(int folder, uint64_t path, unsigned flags, unsigned mode)
{
    long result = path_take(folder, path);

    if (result < 0)
        return result;

    struct file *file = taken_path.builtin ? NULL : standard_stream(taken_path.normal);

    if (!file) {
        file = file_reserve(NULL);
        if (!file)
            return -EMFILE;
        result = taken_path.builtin ? open_builtin(file, flags) : open_at_host(file, flags, mode);
    }
    return result < 0 ? result : file_attach(file, 0, flags & O_CLOEXEC);
}

static long truncate_path(uint64_t path, uint64_t size)
{
    long descriptor = open_path(AT_FDCWD, path, O_WRONLY, 0);

    if (descriptor < 0)
        return descriptor;

    long result = file_forward(HOST_TRUNCATE, (int)descriptor, -EINVAL, size, 0, 0);

    file_close((int)descriptor);
    return result;
}

/* Passes on a name that is to be made or removed. */
static long give_name(unsigned index, int folder, uint64_t path, long for_builtin)
{
    long result = path_take(folder, path);

    if (result < 0 || taken_path.builtin)
        return result < 0 ? result : for_builtin;
    path_give(index);
    return 0;
}

static long change_name(enum operation operation, const uint64_t *a, uint32_t value,
                        long for_builtin)
{
    long result = give_name(0, (int)a[0], a[1], for_builtin);

    return result < 0 ? result : host_call(operation, 0, value);
}

static long change_names(enum operation operation, const uint64_t *a, uint32_t flags)
{
    long result = give_name(1, (int)a[2], a[3], -EROFS);

    return result < 0 ? result : change_name(operation, a, flags, -EROFS);
}

static long make_symlink(uint64_t text, int folder, uint64_t path)
{
    long result = user_read_string(host->paths[0], text, PATH_SIZE);

    if (result >= 0)
        result = give_name(1, folder, path, -EEXIST);
    return result < 0 ? result : host_call(HOST_SYMLINK, 0, 0);
}

static long enter(const char *path)
{
    memcpy(working_folder, path, strlen(path) + 1);
    return 0;
}

static long enter_path(uint64_t path)
{
    struct target target;
    long result = path_take_target(&target, AT_FDCWD, path, 0);

    if (result == 0)
        result = status_require_folder(&target);
    return result < 0 ? result : enter(taken_path.normal);
}

static long enter_file(const struct file *file)
{
    if (!file)
        return -EBADF;
    return file->folder ? enter(file->folder) : -ENOTDIR;
}

static long write_working_folder(uint64_t address, size_t capacity)
{
    size_t size = strlen(working_folder) + 1;

    if (size > capacity)
        return -ERANGE;
    return user_write(address, working_folder, size) < 0 ? -EFAULT : (long)size;
}

long names_system_call(uint64_t number, const uint64_t *a)
{
    switch (number) {
    case __NR_openat:
        return open_path((int)a[0], a[1], a[2], a[3]);
    case __NR_truncate:
        return truncate_path(a[0], a[1]);
    case __NR_mkdirat:
        return change_name(HOST_MKDIR, a, a[2] & MODE_BITS & ~process.umask, -EEXIST);
    case __NR_mknodat:
        if (((uint16_t)a[2] & ~MODE_BITS) != TYPE_FIFO)
            return -EPERM;
        return change_name(HOST_MKFIFO, a, a[2] & MODE_BITS & ~process.umask, -EEXIST);
    case __NR_unlinkat:
        return change_name(HOST_UNLINK, a, a[2], -EROFS);
    case __NR_renameat2:
        return change_names(HOST_RENAME, a, a[4]);
    case __NR_linkat:
        return change_names(HOST_LINK, a, 0);
    case __NR_symlinkat:
        return make_symlink(a[0], (int)a[1], a[2]);
    case __NR_chdir:
        return enter_path(a[0]);
    case __NR_fchdir:
        return enter_file(file_of((int)a[0]));
    case __NR_getcwd:
        return write_working_folder(a[0], a[1]);
    default:
        return NOT_SERVED;
    }
}
