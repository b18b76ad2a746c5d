/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/files/walk.h"

#include "runtime/files/descriptors.h"
#include "runtime/memory/heap.h"
#include "runtime/tasks/user.h"

#define LINKS_MAX 40

void walk_end(struct walk *walk)
{
    entry_release(walk->entry);
    entry_release(walk->folder);
    walk->entry = walk->folder = NULL;
}

static void go_to(struct walk *walk, struct entry *entry)
{
    entry_hold(entry);
    walk_end(walk);
    walk->entry = entry;
    walk->is_fresh = false;
}

static bool is_known_to_host(const struct entry *entry)
{
    return entry->node->operations->is_hosts || entry->node->operations->is_measured;
}

/* A link of the host must not lead to what is private, nor to a folder from which that is reached.
 */
static bool may_be_steered_to(const struct entry *entry)
{
    const struct node_operations *operations = entry->node->operations;

    return operations->is_hosts || entry_is(entry, TYPE_CHARACTER) ||
           (operations->is_measured && !operations->is_secret && !entry_is(entry, TYPE_FOLDER));
}

static long step(struct walk *walk, bool is_last)
{
    struct entry *folder = walk->entry;

    if (!folder || !entry_is(folder, TYPE_FOLDER))
        return folder ? -ENOTDIR : -ENOENT;
    if (node_permit(folder->node, MAY_EXECUTE) < 0)
        return -EACCES;
    if (text_is_dots(walk->name)) {
        bool stays = !walk->name[1] || folder == current->process->folders->root || !folder->parent;

        go_to(walk, stays ? folder : folder->parent);
        return 0;
    }
    entry_release(walk->folder);
    walk->folder = folder;
    walk->entry = NULL;

    long result = entry_lookup(folder, walk->name, is_last ? walk->opening : NULL, &walk->entry);

    walk->is_fresh = result > 0;
    if (walk->is_steered && !is_known_to_host(folder) && !(walk->entry && walk->entry->is_fixed))
        return -EACCES;
    return result > 0 || result == -ENOENT ? 0 : result;
}

/* Puts the link's text before the rest of the path, in a new buffer. */
static long follow(struct walk *walk, char **buffer, const char **rest)
{
    const struct node_operations *operations = walk->entry->node->operations;
    struct entry *target = operations->follow ? operations->follow(walk->entry) : NULL;

    walk->is_steered |= operations->is_hosts;
    if (target) {
        go_to(walk, target);
        return 0;
    }

    char *text SCOPED(heap_give_at) = heap_take_dirty(PATH_SIZE);
    long length = text ? operations->read_link(walk->entry, text) : -ENOMEM;
    size_t rest_size = strlen(*rest) + 1;
    char *joined = length > 0 ? heap_take_dirty(length + rest_size) : NULL;

    if (!joined)
        return length > 0 ? -ENOMEM : length < 0 ? length : -ENOENT;
    memcpy(joined, text, length);
    memcpy(joined + length, *rest, rest_size);
    heap_give(*buffer);
    *rest = *buffer = joined;
    go_to(walk, *joined == '/' ? current->process->folders->root : walk->folder);
    return 0;
}

long walk_path(struct walk *walk, struct entry *start, const char *path, enum last_link last)
{
    char *buffer SCOPED(heap_give_at) = NULL;
    long result = *path ? 0 : -ENOENT;

    go_to(walk, *path == '/' ? current->process->folders->root : start);
    for (unsigned links = 0; result == 0;) {
        size_t length = 0;
        size_t slashes = 0;

        while (*path == '/')
            path++;
        if (!*path)
            break;
        for (; *path && *path != '/'; path++) {
            if (length == NAME_SIZE - 1)
                return -ENAMETOOLONG;
            walk->name[length++] = *path;
        }
        walk->name[length] = '\0';
        while (path[slashes] == '/')
            slashes++;
        walk->wants_folder = slashes > 0;
        result = step(walk, !*path);
        if (result == 0 && walk->entry && entry_is(walk->entry, TYPE_LINK) && walk->folder &&
            (path[slashes] || last == LINK_FOLLOWED || (last == LINK_KEPT && slashes > 0)))
            result = ++links > LINKS_MAX ? -ELOOP : follow(walk, &buffer, &path);
    }
    if (result == 0 && walk->is_steered &&
        !may_be_steered_to(walk->entry ? walk->entry : walk->folder))
        return -EACCES;
    if (result == 0 && last != LINK_IS_NAME && walk->wants_folder && walk->entry &&
        !entry_is(walk->entry, TYPE_FOLDER))
        return -ENOTDIR;
    return result;
}

long path_take(char **path, uint64_t address)
{
    *path = heap_take_dirty(PATH_SIZE);
    return *path ? user_read_string(*path, address, PATH_SIZE) : -ENOMEM;
}

static struct entry *start_at(int folder)
{
    if (folder == AT_FDCWD)
        return current->process->folders->working;

    const struct file *file = descriptor_peek(folder);

    return file ? file->entry : NULL;
}

long walk_to_program(struct walk *walk, const char *path)
{
    long result = walk_path(walk, current->process->folders->working, path, LINK_FOLLOWED);

    return result < 0 ? result : !walk->entry ? -ENOENT : walk->is_steered ? -EACCES : 0;
}

static long walk_from(struct walk *walk, int folder, uint64_t address, enum last_link last,
                      bool may_be_empty)
{
    char *path SCOPED(heap_give_at) = NULL;
    long length = may_be_empty && !address ? 0 : path_take(&path, address);
    struct entry *start = start_at(folder);

    if (length < 0 || (length == 0 && !may_be_empty))
        return length < 0 ? length : -ENOENT;
    if (!start && (length == 0 || *path != '/'))
        return -EBADF;
    if (length > 0)
        return walk_path(walk, start, path, last);
    go_to(walk, start);
    return 0;
}

long walk_user_path(struct walk *walk, int folder, uint64_t address, enum last_link last)
{
    return walk_from(walk, folder, address, last, false);
}

long walk_to_existing(struct walk *walk, int folder, uint64_t address, unsigned flags)
{
    long result =
        walk_from(walk, folder, address, flags & AT_SYMLINK_NOFOLLOW ? LINK_KEPT : LINK_FOLLOWED,
                  flags & AT_EMPTY_PATH);

    return result == 0 && !walk->entry ? -ENOENT : result;
}

struct folders *folders_copy(const struct folders *folders)
{
    struct folders *copy = heap_take(sizeof(*copy));

    if (copy)
        *copy = (struct folders){1, entry_hold(folders->root), entry_hold(folders->working),
                                 folders->umask};
    return copy;
}

void folders_release(struct folders *folders)
{
    if (!folders || --folders->holders > 0)
        return;
    entry_release(folders->root);
    entry_release(folders->working);
    heap_give(folders);
}
