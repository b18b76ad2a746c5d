/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/files/entry.h"

#include "runtime/memory/heap.h"

/* The latest entries are held for a while. A volatile folder may hold one of the host's slots. */
#define KEPT_STABLE   512
#define KEPT_VOLATILE 32

struct entry *root_entry;

static struct entry *kept[KEPT_STABLE + KEPT_VOLATILE];
static size_t kept_counts[2];

static uint64_t hash_of(const char *name)
{
    uint64_t hash = 0xCBF29CE484222325;

    while (*name)
        hash = (hash ^ (uint8_t)*name++) * 0x100000001B3;
    return hash >> 1;
}

char *name_copy(const char *name)
{
    size_t size = strlen(name) + 1;
    char *copy = heap_take_dirty(size);

    return copy ? memcpy(copy, name, size) : NULL;
}

struct entry *entry_new(struct entry *parent, const char *name, struct node *node)
{
    struct entry *entry = node ? heap_take(sizeof(*entry)) : NULL;

    if (!entry || !(entry->name = name_copy(name))) {
        heap_give(entry);
        node_release(node);
        return NULL;
    }
    entry->parent = parent ? entry_hold(parent) : NULL;
    entry->node = node;
    entry->holders = 1;
    return entry;
}

void entry_release(struct entry *entry)
{
    while (entry && --entry->holders == 0) {
        struct entry *parent = entry->parent;

        if (entry->is_linked)
            tree_remove(&parent->children, &entry->branch);
        node_release(entry->node);
        heap_give(entry->name);
        heap_give(entry);
        entry = parent;
    }
}

struct entry *entry_child(const struct entry *folder, const char *name)
{
    uint64_t hash = hash_of(name);

    for (struct branch *branch = tree_at_least(&folder->children, hash);
         branch && branch->key == hash; branch = tree_after(&folder->children, branch))
        if (text_equals(CONTAINER(branch, struct entry, branch)->name, name))
            return CONTAINER(branch, struct entry, branch);
    return NULL;
}

void entry_unlink(struct entry *entry)
{
    if (!entry || !entry->is_linked)
        return;
    tree_remove(&entry->parent->children, &entry->branch);
    entry->is_linked = false;
    if (!entry->is_pinned)
        return;
    entry->is_pinned = false;
    entry->parent->pinned_children--;
    entry_release(entry);
}

void entry_link(struct entry *entry, bool pinned)
{
    entry_unlink(entry_child(entry->parent, entry->name));
    tree_insert(&entry->parent->children, &entry->branch, hash_of(entry->name));
    entry->is_linked = true;
    entry->is_pinned = pinned;
    entry->holders += pinned;
    entry->parent->pinned_children += pinned;
}

void entry_move(struct entry *entry, struct entry *parent, char *name)
{
    struct entry *old_parent = entry->parent;

    entry_unlink(entry);
    heap_give(entry->name);
    entry->name = name;
    entry->parent = entry_hold(parent);
    entry_link(entry, entry->node->operations->lives_in_entries);
    entry_release(old_parent);
}

static void keep(struct entry *entry, bool is_volatile)
{
    size_t stable_room = smaller(KEPT_STABLE, machine.memory_size / PAGE_SIZE / 16);
    size_t turn = kept_counts[is_volatile]++;
    struct entry **place =
        &kept[is_volatile ? KEPT_STABLE + turn % KEPT_VOLATILE : turn % stable_room];
    struct entry *old = *place;

    *place = entry_hold(entry);
    entry->is_kept = true;
    if (old)
        old->is_kept = false;
    entry_release(old);
}

long entry_lookup(struct entry *folder, const char *name, struct opening *opening,
                  struct entry **found)
{
    const struct node_operations *operations = folder->node->operations;
    struct entry *known = entry_child(folder, name);
    struct node *node = NULL;

    if (known && (known->is_pinned || !operations->is_volatile)) {
        *found = entry_hold(known);
        return 0;
    }

    long result = opening && operations->lookup_to_open
                      ? operations->lookup_to_open(folder, name, opening, &node)
                  : operations->lookup ? operations->lookup(folder, name, &node)
                                       : -ENOENT;

    if (result == -ENOENT)
        entry_unlink(known);
    if (result < 0)
        return result;
    if (known && known->node == node) {
        node_release(node);
        *found = entry_hold(known);
    } else {
        *found = entry_new(folder, name, node);
        if (!*found)
            return -ENOMEM;
        entry_link(*found, false);
    }
    if (!(*found)->is_kept &&
        (!operations->is_volatile || (operations->access && entry_is(*found, TYPE_FOLDER))))
        keep(*found, operations->is_volatile);
    return 1;
}

bool entry_is_within(const struct entry *entry, const struct entry *folder)
{
    while (entry && entry != folder)
        entry = entry->parent;
    return entry;
}

void entry_add_path(struct text *text, const struct entry *entry, const struct entry *root)
{
    size_t length = 0;

    if (entry == root || !entry->parent) {
        text_add(text, "%s", entry == root || entry == root_entry ? "/" : entry->name);
        if (entry_is(entry, TYPE_PIPE) || entry_is(entry, TYPE_SOCKET))
            text_add(text, ":[%lu]", entry->node->status.number);
        return;
    }
    for (const struct entry *part = entry; part != root && part->parent; part = part->parent)
        length += 1 + strlen(part->name);
    text->length += length;
    if (text->length < text->capacity) {
        char *end = text->bytes + text->length;

        for (const struct entry *part = entry; part != root && part->parent; part = part->parent) {
            end -= strlen(part->name);
            memcpy(end, part->name, strlen(part->name));
            *--end = '/';
        }
    }
    text_add(text, "%s", entry->is_linked ? "" : " (deleted)");
}
