/* SPDX-License-Identifier: BSD-2-Clause */
/* Making, linking, removing and moving names. Each is one change, which a crash cannot divide. */
#include "lib/vault/files.h"

/* A folder, a name in it, and what that names, if anything. */
struct site {
    struct vault_inode folder;
    struct vault_place place;
    struct vault_inode inode;
    bool exists;
};

static enum vault_status load_site(struct vault *vault, uint64_t folder, const char *name,
                                   struct site *site)
{
    VAULT_TRY(vault_load_folder(vault, folder, &site->folder));
    VAULT_TRY(vault_find_place(vault, folder, name, &site->place));
    site->exists = site->place.name.number != 0;
    if (!site->exists)
        return VAULT_OK;

    enum vault_status status = vault_load_inode(vault, site->place.name.number, &site->inode);

    return status == VAULT_ABSENT ? VAULT_DAMAGED : status;
}

static enum vault_status load_empty_site(struct vault *vault, uint64_t folder, const char *name,
                                         struct site *site)
{
    VAULT_TRY(load_site(vault, folder, name, site));
    return site->exists ? VAULT_EXISTS : site->place.is_taken ? VAULT_FULL : VAULT_OK;
}

/* Counts a name into or out of a folder. A folder's own name stands for two links, as in Linux. */
static void count(struct vault *vault, struct vault_inode *folder, struct vault_inode *inode,
                  int step)
{
    bool is_folder = vault_is(inode, VAULT_FOLDER);

    folder->record.size += step;
    folder->record.links += is_folder ? step : 0;
    inode->record.links += is_folder ? 2 * step : step;
    if (is_folder && step > 0)
        inode->record.parent = folder->number;
    inode->record.changed = folder->record.changed = folder->record.modified = vault_now(vault);
}

static enum vault_status add_name(struct vault *vault, struct site *site)
{
    count(vault, &site->folder, &site->inode, 1);
    vault_store_entry(vault, &site->place, &site->inode);
    vault_store_inode(vault, &site->inode);
    vault_store_inode(vault, &site->folder);
    return vault->failure;
}

enum vault_status vault_create(struct vault *vault, uint64_t folder, const char *name,
                               const struct vault_creation *creation, uint64_t *number)
{
    uint32_t type = creation->mode & VAULT_TYPE_MASK;
    size_t length = type == VAULT_LINK ? strnlen(creation->target, VAULT_LINK_MAX + 1) : 0;
    struct site site;

    if (!vault_type_is_known(creation->mode) || (!name && type != VAULT_FILE) ||
        (type == VAULT_LINK && length == 0))
        return VAULT_INVALID;
    if (length > VAULT_LINK_MAX)
        return VAULT_NAME_TOO_LONG;
    if (name)
        VAULT_TRY(load_empty_site(vault, folder, name, &site));
    VAULT_TRY(vault_begin(vault, VAULT_TO_ADD));
    site.inode = vault_new_inode(vault, creation);
    site.inode.record.size = length;
    if (length > 0)
        VAULT_TRY(vault_store_page(vault, &site.inode, 0, creation->target, length));
    *number = site.inode.number;
    if (name)
        return add_name(vault, &site);
    vault_store_inode(vault, &site.inode);
    return vault->failure;
}

enum vault_status vault_link(struct vault *vault, uint64_t folder, const char *name,
                             uint64_t number)
{
    struct site site;

    VAULT_TRY(load_empty_site(vault, folder, name, &site));
    VAULT_TRY(vault_load_inode(vault, number, &site.inode));
    if (vault_is(&site.inode, VAULT_FOLDER))
        return VAULT_IS_FOLDER;
    if (site.inode.record.links == UINT32_MAX)
        return VAULT_TOO_LARGE;
    VAULT_TRY(vault_begin(vault, VAULT_TO_ADD));
    return add_name(vault, &site);
}

static bool holds_names(const struct vault_inode *inode)
{
    return vault_is(inode, VAULT_FOLDER) && inode->record.size > 0;
}

enum vault_status vault_unlink(struct vault *vault, uint64_t folder, const char *name)
{
    struct site site;

    VAULT_TRY(load_site(vault, folder, name, &site));
    if (!site.exists)
        return VAULT_ABSENT;
    if (holds_names(&site.inode))
        return VAULT_NOT_EMPTY;
    VAULT_TRY(vault_begin(vault, VAULT_TO_REMOVE));
    count(vault, &site.folder, &site.inode, -1);
    vault_remove_entry(vault, &site.place);
    vault_store_inode(vault, &site.inode);
    vault_store_inode(vault, &site.folder);
    return vault->failure;
}

/* Refuses to move a folder into itself. */
static enum vault_status check_outside(struct vault *vault, const struct vault_inode *moved,
                                       struct vault_inode folder)
{
    uint64_t seen = 0;

    if (!vault_is(moved, VAULT_FOLDER))
        return VAULT_OK;
    for (uint64_t steps = 1; folder.number != VAULT_ROOT; steps++) {
        if (folder.number == moved->number)
            return VAULT_INVALID;
        /* Brent's method finds a circle of parents. */
        if (folder.number == seen)
            return VAULT_DAMAGED;
        if ((steps & (steps - 1)) == 0)
            seen = folder.number;
        VAULT_TRY(vault_load_folder(vault, folder.record.parent, &folder));
    }
    return VAULT_OK;
}

static enum vault_status check_rename(struct vault *vault, const struct site *from,
                                      const struct site *to, enum vault_renaming how)
{
    VAULT_TRY(check_outside(vault, &from->inode, to->folder));
    if (!to->exists)
        return to->place.is_taken ? VAULT_FULL : VAULT_OK;
    if (how == VAULT_EXCHANGE)
        return check_outside(vault, &to->inode, from->folder);
    if (vault_is(&from->inode, VAULT_FOLDER) != vault_is(&to->inode, VAULT_FOLDER))
        return vault_is(&to->inode, VAULT_FOLDER) ? VAULT_IS_FOLDER : VAULT_NOT_FOLDER;
    return holds_names(&to->inode) ? VAULT_NOT_EMPTY : VAULT_OK;
}

enum vault_status vault_rename(struct vault *vault, uint64_t old_folder, const char *old_name,
                               uint64_t new_folder, const char *new_name, enum vault_renaming how)
{
    struct site from;
    struct site to;
    struct vault_inode *source = old_folder == new_folder ? &to.folder : &from.folder;

    VAULT_TRY(load_site(vault, old_folder, old_name, &from));
    VAULT_TRY(load_site(vault, new_folder, new_name, &to));
    if (!from.exists || (how == VAULT_EXCHANGE && !to.exists))
        return VAULT_ABSENT;
    if (to.exists && how == VAULT_KEEP)
        return VAULT_EXISTS;
    if (to.exists && to.inode.number == from.inode.number)
        return VAULT_OK;
    VAULT_TRY(check_rename(vault, &from, &to, how));
    VAULT_TRY(vault_begin(vault, to.exists ? VAULT_TO_REMOVE : VAULT_TO_ADD));

    if (to.exists)
        count(vault, &to.folder, &to.inode, -1);
    count(vault, source, &from.inode, -1);
    if (how == VAULT_EXCHANGE) {
        count(vault, source, &to.inode, 1);
        vault_store_entry(vault, &from.place, &to.inode);
    } else {
        vault_remove_entry(vault, &from.place);
    }
    if (to.exists)
        vault_store_inode(vault, &to.inode);
    if (source != &to.folder)
        vault_store_inode(vault, source);
    to.inode = from.inode;
    return add_name(vault, &to);
}
