/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/systems/memory.h"

#include <linux/magic.h>

#include "runtime/files/names.h"
#include "runtime/kinds/pipe.h"
#include "runtime/kinds/stored.h"
#include "runtime/memory/heap.h"

struct memory_node {
    struct node node;
    bool may_be_linked; /* though it has no name */
    char text[];
};

static long create(struct entry *folder, const char *name, const struct creation *creation,
                   struct node **made)
{
    *made = memory_node(creation->mode, creation->text);
    if (!*made)
        return -ENOSPC;
    if (!name) {
        (*made)->status.links = 0;
        ((struct memory_node *)*made)->may_be_linked = !(creation->file->flags & O_EXCL);
        return 0;
    }
    folder->node->status.links += node_type(*made) == TYPE_FOLDER;
    node_stamp(folder->node, true);
    return 0;
}

static long link(struct entry *folder, const char *name, struct entry *old)
{
    struct memory_node *node = (struct memory_node *)old->node;

    (void)name;
    if (node->node.status.links == 0 && !node->may_be_linked)
        return -ENOENT;
    node->may_be_linked = false;
    node->node.status.links++;
    node_stamp(old->node, false);
    node_stamp(folder->node, true);
    return 0;
}

static long remove(struct entry *entry)
{
    bool is_folder = entry_is(entry, TYPE_FOLDER);

    entry->node->status.links -= 1 + is_folder;
    entry->parent->node->status.links -= is_folder;
    node_stamp(entry->node, false);
    node_stamp(entry->parent->node, true);
    return 0;
}

static void count_move(const struct entry *entry, struct node *to)
{
    entry->parent->node->status.links -= entry_is(entry, TYPE_FOLDER);
    to->status.links += entry_is(entry, TYPE_FOLDER);
    node_stamp(entry->node, false);
    node_stamp(entry->parent->node, true);
    node_stamp(to, true);
}

static long rename(struct entry *entry, struct entry *folder, const char *name,
                   struct entry *replaced, unsigned flags)
{
    (void)name;
    if (flags & RENAME_EXCHANGING)
        count_move(replaced, entry->parent->node);
    else if (replaced)
        remove(replaced);
    count_move(entry, folder->node);
    return 0;
}

static long read_link(struct entry *entry, char text[PATH_SIZE])
{
    memcpy(text, ((struct memory_node *)entry->node)->text, entry->node->status.size);
    return entry->node->status.size;
}

static long open(struct file *file)
{
    if (entry_is(file->entry, TYPE_SOCKET))
        return -ENXIO;
    return entry_is(file->entry, TYPE_PIPE) ? pipe_open(file) : stored_open(file);
}

static long describe_system(struct entry *entry, struct system_status *status)
{
    (void)entry;
    status->files = status->blocks = machine.memory_size / PAGE_SIZE;
    status->free_files = status->free_blocks = status->available_blocks = frames_available();
    return 0;
}

static const struct node_operations memory_operations = {
    .lives_in_entries = true,
    .type = TMPFS_MAGIC,
    .create = create,
    .link = link,
    .remove = remove,
    .rename = rename,
    .read_link = read_link,
    .open = open,
    .change = node_change,
    .describe_system = describe_system,
};

struct node *memory_node(uint32_t mode, const char *text)
{
    size_t length = text ? strlen(text) : 0;
    struct memory_node *made =
        node_new(sizeof(*made) + length, &memory_operations, DEVICE_MEMORY, mode);

    if (!made)
        return NULL;
    if (text)
        memcpy(made->text, text, length);
    made->node.seals = F_SEAL_SEAL;
    made->node.status.size = (int64_t)length;
    node_stamp(&made->node, true);
    made->node.status.accessed = made->node.status.modified;
    return &made->node;
}

struct file *memory_file(const char *name)
{
    struct file *file = file_new(O_RDWR | O_LARGEFILE);

    if (!file || !(file->entry = entry_new(root_entry, name,
                                           memory_node(TYPE_REGULAR | MODE_PERMISSIONS, NULL)))) {
        file_release(file);
        return NULL;
    }
    file_node(file)->status.links = 0;
    file->operations = &stored_operations;
    return file;
}
