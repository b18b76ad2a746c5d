/* SPDX-License-Identifier: BSD-2-Clause */
/* Finding, making, moving and opening names in the host's folders. */
#include "runtime/files/folder.h"
#include "runtime/files/walk.h"
#include "runtime/systems/granted_parts.h"

static long open_on_host(struct handle **handle, uint64_t slot, unsigned flags, uint32_t mode)
{
    *handle = handle_new();
    if (!*handle)
        return -ENFILE;
    return handle_settle(handle, host_call(HOST_OPEN, 0, slot, handle_slot(*handle), flags, mode,
                                           current->process->folders->umask));
}

long granted_lookup(struct entry *folder, const char *name, struct node **found)
{
    long result = host_call(HOST_STAT, 0, granted_in_folder(folder, name, 0));
    struct handle *handle;

    if (result == 0)
        result = granted_take_node(found, 0, NULL);
    if (result < 0 || node_type(*found) != TYPE_FOLDER || granted(*found)->folder)
        return result;
    node_release(*found);
    result = open_on_host(&handle, granted_in_folder(folder, name, 0), O_PATH | O_DIRECTORY, 0);
    return result < 0 ? result : granted_take_node(found, TYPE_FOLDER, handle);
}

/* A link, a folder and any refusal take the long way. */
long granted_lookup_to_open(struct entry *folder, const char *name, struct opening *opening,
                            struct node **found)
{
    long earlier = clock_latest;
    long result = open_on_host(&opening->handle, granted_in_folder(folder, name, 0),
                               opening->flags & ~O_CREAT, 0);

    if (result < 0)
        return result == -ENOENT ? result : granted_lookup(folder, name, found);
    result = granted_take_node(found, 0, NULL);
    host_require(result < 0 || node_type(*found) != TYPE_LINK);
    if (result < 0)
        return result;
    granted(*found)->opened_after = earlier;
    host_last_topic = *found;
    if (node_type(*found) != TYPE_FOLDER)
        return 0;
    node_release(*found);
    handle_release(opening->handle);
    opening->handle = NULL;
    return granted_lookup(folder, name, found);
}

long granted_create(struct entry *folder, const char *name, const struct creation *creation,
                    struct node **made)
{
    struct file *file = creation->file;
    long result;

    if (file) {
        result = open_on_host(&file->handle, granted_in_folder(folder, name ? name : "", 0),
                              file->flags | (name ? O_EXCL : 0), creation->mode);
        if (result == -EEXIST && !(file->flags & O_EXCL))
            return -ESTALE;
        return result < 0 ? result : granted_take_node(made, TYPE_REGULAR, NULL);
    }
    if (creation->text)
        memcpy(host->data, creation->text, strlen(creation->text) + 1);
    result = host_call(HOST_MAKE, 0, granted_in_folder(folder, name, 0), creation->mode,
                       current->process->folders->umask);
    if (result == 0)
        result = granted_lookup(folder, name, made);
    if (result < 0 || node_type(*made) == (creation->mode & TYPE_MASK))
        return result;
    /* Someone has put another thing in its place. */
    node_release(*made);
    return -EEXIST;
}

long granted_link(struct entry *folder, const char *name, struct entry *old)
{
    return host_call(HOST_LINK, 0,
                     old->is_linked ? granted_in_folder(old->parent, old->name, 0)
                                    : granted_target(old),
                     granted_in_folder(folder, name, 1));
}

long granted_remove(struct entry *entry)
{
    return granted_note_removal(entry, host_call(HOST_UNLINK, 0,
                                                 granted_in_folder(entry->parent, entry->name, 0),
                                                 entry_is(entry, TYPE_FOLDER) ? AT_REMOVEDIR : 0));
}

long granted_rename(struct entry *entry, struct entry *folder, const char *name,
                    struct entry *replaced, unsigned flags)
{
    long result = host_call(HOST_RENAME, 0, granted_in_folder(entry->parent, entry->name, 0),
                            granted_in_folder(folder, name, 1), flags);

    return replaced && !flags ? granted_note_removal(replaced, result) : result;
}

long granted_read_link(struct entry *entry, char text[PATH_SIZE])
{
    long length = host_call(HOST_READLINK, PATH_SIZE - 1, granted_target(entry));

    if (length < 0)
        return length;
    host_copy_in(text, host->data, length);
    host_require(length > 0 && !memchr(text, '\0', length));
    return length;
}

/* By the name while there is one, which needs no /proc on the host. */
static long open_again(struct file *file)
{
    struct entry *entry = file->entry;
    const struct handle *handle = granted_handle_of(entry->node);
    struct node *node = NULL;
    long result;

    if (handle && handle->is_inherited) {
        result = handle_copy(&file->handle, handle, false);
        if (result == 0)
            file->handle->is_inherited = true;
        if (result == 0 && (file->flags & O_TRUNC) && entry_is(entry, TYPE_REGULAR))
            result = granted_empty_stream(file);
        return result;
    }

    bool is_named = entry->is_linked && !entry_is(entry, TYPE_FOLDER);

    result = open_on_host(&file->handle,
                          is_named ? granted_in_folder(entry->parent, entry->name, 0)
                                   : granted_target(entry),
                          file->flags & ~(O_CREAT | O_EXCL), 0);
    host_require(result != -EEXIST);
    if (result == 0)
        result = granted_take_node(&node, 0, NULL);
    if (result < 0)
        return result;
    result = node == entry->node ? 0 : -ESTALE;
    node_release(node);
    return result;
}

long granted_open(struct file *file)
{
    long result = file->handle ? 0 : open_again(file);

    /* The host opens a named pipe without waiting, and cannot say when a reader comes. */
    while (result == -ENXIO && entry_is(file->entry, TYPE_PIPE) && !(file->flags & O_NONBLOCK)) {
        current->is_woken = false;
        result = wait_until(clock_now() + 10 * MILLISECOND) == -EINTR ? -ERESTART_CALL
                                                                      : open_again(file);
    }
    if (result < 0)
        return result;
    if (entry_is(file->entry, TYPE_FOLDER) && !file->handle->is_inherited)
        file->operations = &folder_operations;
    else
        granted_file_begin(file);
    return 0;
}
