/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/files/path.h"

#include "runtime/memory/user.h"

struct path taken_path;
char working_folder[PATH_SIZE];

void path_init(void)
{
    host_copy_in(working_folder, host->paths[0], PATH_SIZE);
    host_require(working_folder[0] == '/' && strnlen(working_folder, PATH_SIZE) < PATH_SIZE);
    path_normalise(working_folder, working_folder);
}

bool path_from_name(char *to, const char *name)
{
    if (!path_join(to, working_folder, name))
        return false;
    path_normalise(to, to);
    return true;
}

long path_take(int folder, uint64_t address)
{
    char *name = taken_path.normal;
    long length = user_read_string(name, address, PATH_SIZE);
    const char *base = working_folder;

    if (length <= 0)
        return length < 0 ? length : -ENOENT;
    if (name[0] != '/' && folder != AT_FDCWD) {
        const struct file *file = file_of(folder);

        if (!file || !file->folder)
            return file ? -ENOTDIR : -EBADF;
        base = file->folder;
    }

    bool must_be_folder = name[length - 1] == '/';

    if (!path_join(taken_path.full, base, name))
        return -ENAMETOOLONG;
    path_normalise(taken_path.normal, taken_path.full);
    taken_path.builtin = builtin_find(taken_path.normal);
    return taken_path.builtin && must_be_folder ? -ENOTDIR : 0;
}

void path_give(unsigned index)
{
    memcpy(host->paths[index], taken_path.full, strlen(taken_path.full) + 1);
}

long path_take_target(struct target *target, int descriptor, uint64_t address, unsigned flags)
{
    char first = '\0';

    *target = (struct target){.slot = SLOT_OF_PATH, .flags = flags & AT_SYMLINK_NOFOLLOW};
    if ((address || !(flags & AT_EMPTY_PATH)) && user_read(&first, address, 1) < 0)
        return -EFAULT;
    if (first || !(flags & AT_EMPTY_PATH)) {
        long result = path_take(descriptor, address);

        target->builtin = taken_path.builtin;
        if (result < 0 || target->builtin)
            return result;
        target->is_above_builtin = builtin_is_below(taken_path.normal);
        if (target->is_above_builtin)
            target->flags = 0;
        path_give(0);
        return 0;
    }
    if (descriptor == AT_FDCWD) {
        memcpy(host->paths[0], working_folder, strlen(working_folder) + 1);
        return 0;
    }

    const struct file *file = file_of(descriptor);

    if (!file)
        return -EBADF;
    target->builtin = file->builtin;
    target->slot = file_slot(file);
    return 0;
}
