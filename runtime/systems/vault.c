/* SPDX-License-Identifier: BSD-2-Clause */
/* The vault's names. It stamps times, so nodes are saved before a change and loaded after. */
#include "runtime/systems/vault.h"

#include "runtime/files/folder.h"
#include "runtime/files/names.h"
#include "runtime/kinds/pipe.h"
#include "runtime/kinds/stored.h"
#include "runtime/systems/vault_parts.h"

#define SYSTEM_TYPE 0x544C5556 /* "VULT" */

static const struct node_operations vault_operations;

static uint64_t number_of(const struct entry *entry)
{
    return entry->node->status.number;
}

static long lookup(struct entry *folder, const char *name, struct node **found)
{
    uint64_t number;
    long result = vaulted_outcome(vault_lookup(the_vault, number_of(folder), name, &number));

    return result < 0 ? result : vaulted_find(number, &vault_operations, found);
}

static long create(struct entry *folder, const char *name, const struct creation *creation,
                   struct node **made)
{
    const struct process *process = current->process;
    const struct vault_creation wanted = {creation->mode, process->has.user.effective,
                                          process->has.group.effective, creation->text};
    uint64_t number;
    long result =
        vaulted_outcome(vault_create(the_vault, number_of(folder), name, &wanted, &number));

    if (result == 0)
        result = vaulted_find(number, &vault_operations, made);
    if (result == 0)
        vaulted(*made)->may_be_linked = !name && !(creation->file->flags & O_EXCL);
    vaulted_load(folder->node);
    return result;
}

static long link(struct entry *folder, const char *name, struct entry *old)
{
    if (old->node->status.links == 0 && !vaulted(old->node)->may_be_linked)
        return -ENOENT;

    long result = vaulted_save(old->node);

    if (result == 0)
        result = vaulted_outcome(vault_link(the_vault, number_of(folder), name, number_of(old)));
    if (result == 0)
        vaulted(old->node)->may_be_linked = false;
    vaulted_load(old->node);
    vaulted_load(folder->node);
    return result;
}

static void note_change(const struct entry *entry)
{
    vaulted_load(entry->parent->node);
    vaulted_load(entry->node);
    vaulted_delete_if_unused(entry->node);
}

static long remove(struct entry *entry)
{
    vaulted_save_status(entry->node);

    long result = vaulted_outcome(vault_unlink(the_vault, number_of(entry->parent), entry->name));

    note_change(entry);
    return result;
}

static long rename(struct entry *entry, struct entry *folder, const char *name,
                   struct entry *replaced, unsigned flags)
{
    /* So that no commit has the new name without the content. */
    long result = vaulted_save(entry->node);

    if (result == 0 && replaced && (flags & RENAME_EXCHANGING))
        result = vaulted_save(replaced->node);
    if (result == 0)
        result = vaulted_outcome(
            vault_rename(the_vault, number_of(entry->parent), entry->name, number_of(folder), name,
                         flags & RENAME_EXCHANGING ? VAULT_EXCHANGE : VAULT_REPLACE));
    note_change(entry);
    vaulted_load(folder->node);
    if (replaced)
        note_change(replaced);
    return result;
}

static long list(struct file *file, struct listing *listing)
{
    struct vault_entry entry;

    for (uint64_t next = listing->cookie;;) {
        long result = vaulted_outcome(vault_list(the_vault, number_of(file->entry), &next, &entry));

        if (result < 0 || !listing_add(listing, entry.name, entry.number, entry.type, next))
            return result == -ENOENT ? 0 : result;
    }
}

static long read_link(struct entry *entry, char text[PATH_SIZE])
{
    void *frame;
    long result = cache_get(&entry->node->cache, 0, false, &frame);

    if (result < 0)
        return result;
    memcpy(text, frame, entry->node->cache.size);
    frame_release(frame);
    return (long)entry->node->cache.size;
}

static long open(struct file *file)
{
    if (entry_is(file->entry, TYPE_REGULAR))
        return vaulted_open_regular(file);
    if (entry_is(file->entry, TYPE_FOLDER))
        return stored_open(file);
    return entry_is(file->entry, TYPE_PIPE) ? pipe_open(file) : -ENXIO;
}

static long refresh(struct entry *entry)
{
    return vaulted_load(entry->node);
}

static long change(struct entry *entry, const struct change *change)
{
    struct node *node = entry->node;
    const struct vaulted_node before = *vaulted(node);
    long result = node_change(entry, change);

    if (result < 0)
        return result;
    vaulted(node)->has_new_status = true;
    result = vaulted_save_status(node);
    if (result < 0) {
        node->status = before.node.status;
        vaulted(node)->has_new_status = before.has_new_status;
    }
    return result;
}

static const struct node_operations vault_operations = {
    .type = SYSTEM_TYPE,
    .lookup = lookup,
    .create = create,
    .link = link,
    .remove = remove,
    .rename = rename,
    .list = list,
    .read_link = read_link,
    .open = open,
    .refresh = refresh,
    .change = change,
    .sync = vaulted_sync,
    .describe_system = vaulted_describe_system,
    .destroy = vaulted_destroy,
};

struct node *vaulted_root(bool is_new)
{
    struct node *root = NULL;

    vaulted_open(is_new);
    vaulted_find(VAULT_ROOT, &vault_operations, &root);
    return root;
}
