/* SPDX-License-Identifier: BSD-2-Clause */
/* Calls that open, make, move or remove a name, or change a process's folders. */
#include "runtime/files/names.h"
#include "runtime/calls/table.h"
#include "runtime/files/descriptors.h"
#include "runtime/memory/heap.h"

/* Someone outside may change a granted folder between a walk and the opening. */
#define OPEN_TRIES 8
/* With any of these, a file that exists may be refused, so it is not opened during the walk. */
#define WARY_FLAGS (O_EXCL | O_PATH | O_DIRECTORY | __O_TMPFILE | O_DIRECT | FASYNC)

static long open_once(int folder, uint64_t path, unsigned flags, uint32_t mode, struct file **file)
{
    bool must_create = (flags & (O_CREAT | O_EXCL | O_PATH)) == (O_CREAT | O_EXCL);
    struct opening opening = {.flags = flags};
    WALK(walk);

    walk.opening = flags & WARY_FLAGS ? NULL : &opening;

    long result = walk_user_path(&walk, folder, path,
                                 must_create          ? LINK_IS_NAME
                                 : flags & O_NOFOLLOW ? LINK_KEPT
                                                      : LINK_FOLLOWED);

    if (result == 0)
        result = name_open(&walk, flags, mode, file);
    handle_release(opening.handle);
    return result;
}

static long open_at(int folder, uint64_t path, unsigned flags, uint32_t mode)
{
    struct file *file = NULL;
    long result = descriptor_find_free(0);

    if (result < 0)
        return result;
    for (unsigned tries = 0; tries == 0 || (result == -ESTALE && tries < OPEN_TRIES); tries++)
        result = open_once(folder, path, flags, mode, &file);
    return result < 0 ? result : descriptor_add(file, 0, flags & O_CLOEXEC);
}
SERVE(openat, "dsxx", open_at((int)a[0], a[1], a[2], a[3]));

static long resize(uint64_t path, int64_t size)
{
    HELD_FILE(file, NULL);
    long result = size < 0 ? -EINVAL : open_once(AT_FDCWD, path, O_WRONLY | O_NONBLOCK, 0, &file);

    return result == -ENXIO ? -EINVAL : result < 0 ? result : file_resize(file, size);
}
SERVE(truncate, "sl", resize(a[0], (long)a[1]));

static long create(int folder, uint64_t path, uint32_t mode, const char *text)
{
    WALK(walk);
    long result = walk_user_path(&walk, folder, path, LINK_IS_NAME);

    return result < 0 ? result : name_create(&walk, (struct creation){.mode = mode, .text = text});
}
SERVE(mkdirat, "dsx",
      create((int)a[0], a[1], TYPE_FOLDER | (a[2] & (MODE_STICKY | MODE_PERMISSIONS)), NULL));

static long make_node(int folder, uint64_t path, uint16_t mode)
{
    unsigned type = mode & TYPE_MASK ? mode & TYPE_MASK : TYPE_REGULAR;

    if (type == TYPE_REGULAR || type == TYPE_PIPE || type == TYPE_SOCKET)
        return create(folder, path, mode | type, NULL);
    return type == TYPE_CHARACTER || type == TYPE_BLOCK || type == TYPE_FOLDER ? -EPERM : -EINVAL;
}
SERVE(mknodat, "dsxx", make_node((int)a[0], a[1], a[2]));

static long make_symbolic_link(uint64_t text_address, int folder, uint64_t path)
{
    char *text SCOPED(heap_give_at) = NULL;
    long length = path_take(&text, text_address);

    return length > 0   ? create(folder, path, TYPE_LINK | MODE_PERMISSIONS, text)
           : length < 0 ? length
                        : -ENOENT;
}
SERVE(symlinkat, "sds", make_symbolic_link(a[0], (int)a[1], a[2]));

static long link(const uint64_t *a, unsigned flags)
{
    WALK(from);
    WALK(to);
    long result =
        flags & ~(AT_SYMLINK_FOLLOW | AT_EMPTY_PATH)
            ? -EINVAL
            : walk_to_existing(&from, (int)a[0], a[1],
                               flags | (flags & AT_SYMLINK_FOLLOW ? 0 : AT_SYMLINK_NOFOLLOW));

    if (result == 0)
        result = walk_user_path(&to, (int)a[2], a[3], LINK_IS_NAME);
    return result < 0 ? result : name_link(&to, from.entry);
}
SERVE(linkat, "dsdsx", link(a, a[4]));

static long unlink(int folder, uint64_t path, unsigned flags)
{
    WALK(walk);
    long result =
        flags & ~AT_REMOVEDIR ? -EINVAL : walk_user_path(&walk, folder, path, LINK_IS_NAME);

    return result < 0 ? result : name_remove(&walk, flags);
}
SERVE(unlinkat, "dsx", unlink((int)a[0], a[1], a[2]));

static long rename(const uint64_t *a, unsigned flags)
{
    WALK(from);
    WALK(to);
    long result =
        flags > RENAME_EXCHANGING ? -EINVAL : walk_user_path(&from, (int)a[0], a[1], LINK_IS_NAME);

    long other = walk_user_path(&to, (int)a[2], a[3], LINK_IS_NAME);

    /* A measured file says that it is read-only, even if the other path was not granted. */
    if (result == -EACCES && to.entry && to.entry->is_fixed && entry_is(to.entry, TYPE_REGULAR))
        return -EROFS;
    return result < 0 ? result : other < 0 ? other : name_rename(&from, &to, flags);
}
SERVE(renameat2, "dsdsx", rename(a, a[4]));

static long change_folder(struct entry **place, int folder, uint64_t path, unsigned flags)
{
    WALK(walk);
    long result = walk_to_existing(&walk, folder, path, flags);

    if (result < 0 || !entry_is(walk.entry, TYPE_FOLDER))
        return result < 0 ? result : -ENOTDIR;

    const struct node_operations *operations = walk.entry->node->operations;

    result = operations->access && !is_root() ? operations->access(walk.entry, MAY_EXECUTE)
                                              : node_permit(walk.entry->node, MAY_EXECUTE);
    if (result == 0) {
        entry_release(*place);
        *place = entry_hold(walk.entry);
    }
    return result;
}
SERVE(chdir, "s", change_folder(&current->process->folders->working, AT_FDCWD, a[0], 0));
SERVE(fchdir, "d",
      (int)a[0] < 0
          ? -EBADF
          : change_folder(&current->process->folders->working, (int)a[0], 0, AT_EMPTY_PATH));
SERVE(chroot, "s",
      is_root() ? change_folder(&current->process->folders->root, AT_FDCWD, a[0], 0) : -EPERM);

static long tell_folder(uint64_t address, size_t size)
{
    const struct folders *folders = current->process->folders;
    char *bytes SCOPED(heap_give_at) = heap_take_dirty(PATH_SIZE);
    struct text text = {bytes, PATH_SIZE, 0};

    if (!bytes || (folders->working->parent && !folders->working->is_linked))
        return bytes ? -ENOENT : -ENOMEM;
    text_add(&text, "%s", entry_is_within(folders->working, folders->root) ? "" : "(unreachable)");
    entry_add_path(&text, folders->working, folders->root);
    if (text.length >= smaller(size, PATH_SIZE))
        return text.length >= PATH_SIZE ? -ENAMETOOLONG : -ERANGE;
    return user_write(address, bytes, text.length + 1) < 0 ? -EFAULT : (long)text.length + 1;
}
SERVE(getcwd, "xl", tell_folder(a[0], a[1]));

static long change_umask(uint32_t mask)
{
    uint32_t old = current->process->folders->umask;

    current->process->folders->umask = mask & MODE_PERMISSIONS;
    return old;
}
SERVE(umask, "x", change_umask(a[0]));
