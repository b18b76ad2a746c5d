/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/files/names.h"

#include "runtime/memory/heap.h"

#define KEPT_FLAGS                                                                                 \
    (O_ACCMODE | STATUS_FLAGS | O_SYNC | O_DIRECTORY | O_NOFOLLOW | O_LARGEFILE | __O_TMPFILE)
#define PATH_FLAGS (O_PATH | O_DIRECTORY | O_NOFOLLOW)

static long permit_change(const struct entry *folder)
{
    long result = node_permit(folder->node, MAY_WRITE | MAY_EXECUTE);

    if (result == 0 && folder->parent && !folder->is_linked &&
        folder->node->operations->lives_in_entries)
        return -ENOENT;
    return result == 0 && !folder->node->operations->create ? -EACCES : result;
}

static long permit_removal(const struct entry *entry)
{
    const struct node *folder = entry->parent->node;

    if (entry->is_fixed)
        return entry_is(entry, TYPE_FOLDER) ? -EBUSY : -EROFS;
    if (!folder->operations->access && (folder->status.mode & MODE_STICKY) &&
        !node_is_own(folder) && !node_is_own(entry->node))
        return -EPERM;
    return permit_change(entry->parent);
}

static long create(struct entry **made, struct entry *folder, const char *name,
                   struct creation creation)
{
    struct node *node = NULL;
    long result = permit_change(folder);

    if ((creation.mode & TYPE_MASK) != TYPE_LINK)
        creation.mode &= ~current->process->folders->umask;
    if (result < 0 ||
        (result = folder->node->operations->create(folder, name, &creation, &node)) < 0)
        return result;
    *made = entry_new(folder, name ? name : "#", node);
    if (*made && name)
        entry_link(*made, node->operations->lives_in_entries);
    return *made ? 0 : -ENOMEM;
}

long name_create(struct walk *walk, struct creation creation)
{
    if (walk->entry)
        return -EEXIST;
    if (walk->wants_folder && (creation.mode & TYPE_MASK) != TYPE_FOLDER)
        return -ENOENT;
    return create(&walk->entry, walk->folder, walk->name, creation);
}

static long permit_opening(const struct entry *entry, unsigned flags)
{
    bool writes = (flags & O_ACCMODE) != O_RDONLY || (flags & O_TRUNC);

    if ((flags & O_CREAT) && (flags & O_EXCL))
        return -EEXIST;
    if ((flags & O_DIRECTORY) && !entry_is(entry, TYPE_FOLDER))
        return -ENOTDIR;
    if (flags & O_PATH)
        return 0;
    if (entry_is(entry, TYPE_LINK))
        return -ELOOP;
    if (entry_is(entry, TYPE_FOLDER) && (writes || (flags & O_CREAT)))
        return -EISDIR;
    return node_permit(entry->node,
                       (writes ? MAY_WRITE : 0) | ((flags & O_ACCMODE) != O_WRONLY ? MAY_READ : 0));
}

static long find_or_create(struct file *file, struct walk *walk, uint32_t mode)
{
    struct creation creation = {.mode = TYPE_REGULAR | (mode & MODE_MASK), .file = file};

    if (!walk->entry && (file->flags & O_CREAT))
        return walk->wants_folder ? -EISDIR
                                  : create(&file->entry, walk->folder, walk->name, creation);
    if (!walk->entry)
        return -ENOENT;
    if (file->flags & __O_TMPFILE)
        return entry_is(walk->entry, TYPE_FOLDER)
                   ? create(&file->entry, walk->entry, NULL, creation)
                   : -ENOTDIR;
    file->entry = entry_hold(walk->entry);
    if (walk->opening) {
        file->handle = walk->opening->handle;
        walk->opening->handle = NULL;
    }
    return permit_opening(file->entry, file->flags);
}

long name_open(struct walk *walk, unsigned flags, uint32_t mode, struct file **opened)
{
    flags = flags & O_PATH ? flags & PATH_FLAGS : flags | O_LARGEFILE;
    if ((flags & (O_DIRECT | FASYNC)) || ((flags & O_CREAT) && (flags & O_DIRECTORY)) ||
        ((flags & __O_TMPFILE) && (!(flags & O_DIRECTORY) || (flags & O_ACCMODE) == O_RDONLY)))
        return -EINVAL;

    HELD_FILE(file, file_new(flags));
    long result = file ? find_or_create(file, walk, mode) : -ENOMEM;

    if (result < 0)
        return result;

    const struct node_operations *operations = file_node(file)->operations;

    /* The host must hold its file, so that it stays the same one. */
    if (!(flags & O_PATH) || operations->access)
        result = operations->open ? operations->open(file) : -ENXIO;
    if (result < 0)
        return result;
    file->flags &= KEPT_FLAGS | O_PATH;
    *opened = file_hold(file);
    return 0;
}

static bool shares_system(const struct node *left, const struct node *right)
{
    return left->operations == right->operations;
}

long name_link(struct walk *walk, struct entry *old)
{
    if (walk->entry || walk->wants_folder)
        return walk->entry ? -EEXIST : -ENOENT;

    long result = permit_change(walk->folder);

    if (result < 0 || !shares_system(old->node, walk->folder->node))
        return result < 0 ? result : -EXDEV;
    if (entry_is(old, TYPE_FOLDER))
        return -EPERM;
    old->node->holders++;
    walk->entry = entry_new(walk->folder, walk->name, old->node);
    result = walk->entry ? old->node->operations->link(walk->folder, walk->name, old) : -ENOMEM;
    if (result == 0)
        entry_link(walk->entry, old->node->operations->lives_in_entries);
    return result;
}

long name_remove(const struct walk *walk, bool is_folder)
{
    struct entry *entry = walk->entry;

    if (!entry)
        return -ENOENT;
    if (!walk->folder)
        return !is_folder       ? -EISDIR
               : !walk->name[0] ? -EBUSY
               : walk->name[1]  ? -ENOTEMPTY
                                : -EINVAL;
    if (entry_is(entry, TYPE_FOLDER) ? !is_folder : is_folder || walk->wants_folder)
        return entry_is(entry, TYPE_FOLDER) ? -EISDIR : -ENOTDIR;

    long result = permit_removal(entry);

    if (result == 0)
        result = entry->pinned_children ? -ENOTEMPTY : entry->node->operations->remove(entry);
    if (result == 0)
        entry_unlink(entry);
    return result;
}

static long permit_rename(const struct walk *from, const struct walk *to, unsigned flags)
{
    bool exchanges = flags & RENAME_EXCHANGING;

    if (!from->folder || !to->folder)
        return -EBUSY;
    if (!from->entry || (exchanges && !to->entry))
        return -ENOENT;
    if (to->entry && (flags & RENAME_NO_REPLACING))
        return -EEXIST;

    bool is_folder = entry_is(from->entry, TYPE_FOLDER);
    long result = permit_removal(from->entry);

    if (!shares_system(from->folder->node, to->folder->node))
        return -EXDEV;
    if (result == 0)
        result = to->entry ? permit_removal(to->entry) : permit_change(to->folder);
    if (result < 0 || from->entry == to->entry)
        return result;
    if (!is_folder && (from->wants_folder || (to->wants_folder && !exchanges)))
        return -ENOTDIR;
    if (entry_is_within(to->folder, from->entry))
        return -EINVAL;
    if (to->entry && entry_is_within(from->folder, to->entry))
        return exchanges ? -EINVAL : -ENOTEMPTY;
    if (!to->entry || exchanges)
        return 0;
    if (is_folder != entry_is(to->entry, TYPE_FOLDER))
        return is_folder ? -ENOTDIR : -EISDIR;
    return to->entry->pinned_children ? -ENOTEMPTY : 0;
}

long name_rename(const struct walk *from, const struct walk *to, unsigned flags)
{
    long result = permit_rename(from, to, flags);

    if (result < 0 || (to->entry && to->entry->node == from->entry->node))
        return result;

    char *new_name = name_copy(to->name);
    char *old_name = name_copy(from->name);

    result = new_name && old_name ? from->folder->node->operations->rename(
                                        from->entry, to->folder, to->name, to->entry, flags)
                                  : -ENOMEM;
    if (result == 0)
        entry_move(from->entry, to->folder, new_name);
    else
        heap_give(new_name);
    if (result == 0 && (flags & RENAME_EXCHANGING))
        entry_move(to->entry, from->folder, old_name);
    else
        heap_give(old_name);
    return result;
}
