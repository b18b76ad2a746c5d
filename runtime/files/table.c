/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/files/table.h"

#include "runtime/files/wait.h"
#include "runtime/memory/frames.h"
#include "runtime/memory/user.h"

#define STANDARD_STREAMS 3

struct descriptor {
    uint16_t slot;
    bool is_open;
    bool close_on_exec;
};

static struct file files[SLOTS];
static struct descriptor descriptors[SLOTS];

void files_init(void)
{
    memset(files, 0, sizeof(files));
    memset(descriptors, 0, sizeof(descriptors));
    for (unsigned i = 0; i < STANDARD_STREAMS; i++)
        file_attach(&files[i], i, false);
}

struct file *file_of(int descriptor)
{
    if (descriptor < 0 || descriptor >= SLOTS || !descriptors[descriptor].is_open)
        return NULL;
    return &files[descriptors[descriptor].slot];
}

uint64_t file_slot(const struct file *file)
{
    return file - files;
}

bool *file_close_on_exec(int descriptor)
{
    return &descriptors[descriptor].close_on_exec;
}

struct file *file_reserve(const struct file *except)
{
    for (struct file *file = files; file < files + SLOTS; file++)
        if (file->references == 0 && file != except) {
            *file = (struct file){0};
            return file;
        }
    return NULL;
}

static long drop_if_unused(struct file *file)
{
    if (file->references > 0)
        return 0;
    if (file->folder)
        frame_give(file->folder);
    if (file->is_watched)
        epoll_forget(file_slot(file));
    return file->builtin ? 0 : host_call(HOST_CLOSE, 0, file_slot(file));
}

long file_attach(struct file *file, unsigned least, bool close_on_exec)
{
    for (unsigned i = least; i < SLOTS; i++)
        if (!descriptors[i].is_open) {
            descriptors[i] = (struct descriptor){file_slot(file), true, close_on_exec};
            file->references++;
            return i;
        }
    drop_if_unused(file);
    return -EMFILE;
}

long file_close(int descriptor)
{
    struct file *file = file_of(descriptor);

    if (!file)
        return -EBADF;
    descriptors[descriptor].is_open = false;
    file->references--;

    long result = drop_if_unused(file);

    /* The descriptor is gone, so the call must not be made again. */
    return result == -EINTR ? 0 : result;
}

long file_create(enum operation operation, uint64_t first, uint64_t second, uint64_t third,
                 bool close_on_exec)
{
    struct file *file = file_reserve(NULL);
    long result = file ? host_call(operation, 0, file_slot(file), first, second, third) : -EMFILE;

    return result < 0 ? result : file_attach(file, 0, close_on_exec);
}

long file_create_pair(enum operation operation, uint32_t flags, uint64_t array)
{
    struct file *first = file_reserve(NULL);
    struct file *second = file_reserve(first);
    long result =
        second ? host_call(operation, 0, file_slot(first), file_slot(second), flags) : -EMFILE;

    if (result < 0)
        return result;

    int32_t pair[2];

    pair[0] = (int32_t)file_attach(first, 0, flags & O_CLOEXEC);
    pair[1] = (int32_t)file_attach(second, 0, flags & O_CLOEXEC);
    result = pair[1] < 0 ? pair[1] : user_write(array, pair, sizeof(pair));
    if (result < 0) {
        file_close(pair[0]);
        file_close(pair[1]);
    }
    return result;
}

long file_forward(enum operation operation, int descriptor, long for_builtin, uint64_t first,
                  uint64_t second, uint64_t third)
{
    const struct file *file = file_of(descriptor);

    if (!file)
        return -EBADF;
    return file->builtin ? for_builtin
                         : host_call(operation, 0, file_slot(file), first, second, third);
}
