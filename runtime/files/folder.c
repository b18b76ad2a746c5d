/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/files/folder.h"

#include "runtime/memory/heap.h"

static bool emit(struct listing *listing, const char *name, uint64_t number, unsigned type)
{
    uint64_t words[(sizeof(struct listed_entry) + NAME_SIZE) / sizeof(uint64_t)];
    struct listed_entry *entry = (void *)words;
    size_t length = strlen(name);
    size_t size = (offsetof(struct listed_entry, name) + length + sizeof(*words)) & -sizeof(*words);

    if (listing->count >= listing->skipped) {
        words[size / sizeof(*words) - 1] = 0;
        entry->number = number;
        entry->next_position = listing->count + 1;
        entry->size = size;
        entry->type = type >> TYPE_SHIFT;
        memcpy(entry->name, name, length);
        if (size > listing->io->left || io_writable(listing->io, size) < size ||
            io_give(listing->io, entry, size) < size) {
            listing->error = size > listing->io->left ? -EINVAL : -EFAULT;
            return false;
        }
    }
    listing->count++;
    return true;
}

bool listing_add(struct listing *listing, const char *name, uint64_t number, unsigned type,
                 uint64_t next)
{
    const struct entry *known =
        listing->folder->pinned_children ? entry_child(listing->folder, name) : NULL;

    if (!text_is_dots(name) && !(known && known->is_pinned) && !emit(listing, name, number, type))
        return false;
    listing->cookie = next;
    return true;
}

static bool list_entries(struct listing *listing)
{
    const struct entry *folder = listing->folder;
    const struct entry *parent = folder->parent ? folder->parent : folder;

    if ((listing->count == 0 && !emit(listing, ".", folder->node->status.number, TYPE_FOLDER)) ||
        (listing->count == 1 && !emit(listing, "..", parent->node->status.number, TYPE_FOLDER)))
        return false;
    if (!listing->has_pinned_left || !folder->pinned_children)
        return true;
    TREE_EACH (child, &folder->children, listing->next_key, struct entry, branch) {
        listing->next_key = child->branch.key;
        if (child->is_pinned &&
            !emit(listing, child->name, child->node->status.number, node_type(child->node)))
            return false;
    }
    listing->has_pinned_left = false;
    return true;
}

long folder_list(struct file *file, struct io *io)
{
    const struct node_operations *operations = file_node(file)->operations;
    struct listing *listing = file->data ? file->data : heap_take(sizeof(*listing));
    size_t room = io->left;
    long result = 0;

    if (!listing)
        return -ENOMEM;
    file->data = listing;
    if (file->entry->parent && !file->entry->is_linked && operations->lives_in_entries)
        return -ENOENT;
    if (file->position == 0 || file->position != listing->count)
        *listing = (struct listing){
            .folder = file->entry, .skipped = file->position, .has_pinned_left = true};
    listing->io = io;
    listing->error = 0;
    if (list_entries(listing) && operations->list)
        result = operations->list(file, listing);
    file->position = (int64_t)larger(listing->count, listing->skipped);
    return io_result(room - io->left, result < 0 ? result : listing->error);
}

static long sync_folder(struct file *file, enum sync_kind kind)
{
    if (file_node(file)->operations->sync)
        return file_node(file)->operations->sync(file_node(file));
    if (!file->handle)
        return 0;
    scheduler_expect_delay();
    return host_call_unlocked(HOST_SYNC, 0, handle_slot(file->handle), kind);
}

static void close_folder(struct file *file)
{
    heap_give(file->data);
}

const struct file_operations folder_operations = {
    .has_position = true,
    .sync = sync_folder,
    .close = close_folder,
};
