/* SPDX-License-Identifier: BSD-2-Clause */
#include "lib/vault/files.h"

bool vault_type_is_known(uint32_t mode)
{
    uint32_t type = mode & ~VAULT_MODE_MASK;

    return type == VAULT_FILE || type == VAULT_FOLDER || type == VAULT_LINK || type == VAULT_PIPE ||
           type == VAULT_SOCKET;
}

struct vault_inode vault_new_inode(struct vault *vault, const struct vault_creation *creation)
{
    int64_t now = vault_now(vault);

    return (struct vault_inode){.number = ++vault->summary.last_number,
                                .record = {.mode = (uint16_t)creation->mode,
                                           .user = creation->user,
                                           .group = creation->group,
                                           .accessed = now,
                                           .modified = now,
                                           .changed = now}};
}

static bool needs_mark(const struct vault_record *record)
{
    return record->links == 0 || record->is_cut;
}

enum vault_status vault_load_inode(struct vault *vault, uint64_t number, struct vault_inode *inode)
{
    union vault_value value;

    if (number > UINT64_MAX / VAULT_KINDS)
        return VAULT_ABSENT;
    VAULT_TRY(vault_get(vault, vault_key(number, VAULT_KIND_INODE, 0), &value));
    *inode = (struct vault_inode){number, needs_mark(&value.record), value.record};
    if (!vault_type_is_known(value.record.mode) ||
        value.record.size > (vault_is(inode, VAULT_LINK) ? VAULT_LINK_MAX : VAULT_SIZE_MAX))
        return VAULT_DAMAGED;
    return VAULT_OK;
}

void vault_store_inode(struct vault *vault, struct vault_inode *inode)
{
    const struct vault_key mark = vault_key(0, VAULT_KIND_MARK, inode->number);

    vault_put(vault, vault_key(inode->number, VAULT_KIND_INODE, 0),
              &(union vault_value){.record = inode->record});
    if (inode->is_marked == needs_mark(&inode->record))
        return;
    if (inode->is_marked)
        vault_remove(vault, mark);
    else
        vault_put(vault, mark, &(union vault_value){.bytes = {0}});
    inode->is_marked = !inode->is_marked;
}

enum vault_status vault_describe(struct vault *vault, uint64_t number,
                                 struct vault_attributes *attributes)
{
    struct vault_inode inode;
    const struct vault_record *record = &inode.record;

    VAULT_TRY(vault_load_inode(vault, number, &inode));
    *attributes = (struct vault_attributes){.mode = record->mode,
                                            .user = record->user,
                                            .group = record->group,
                                            .links = record->links,
                                            .size = record->size,
                                            .pages = record->pages,
                                            .accessed = record->accessed,
                                            .modified = record->modified,
                                            .changed = record->changed};
    return VAULT_OK;
}

enum vault_status vault_change(struct vault *vault, uint64_t number,
                               const struct vault_attributes *attributes)
{
    struct vault_inode inode;
    struct vault_record *record = &inode.record;

    VAULT_TRY(vault_load_inode(vault, number, &inode));
    /* It takes no space for good. */
    VAULT_TRY(vault_begin(vault, VAULT_TO_REMOVE));
    record->mode = (record->mode & VAULT_TYPE_MASK) | (attributes->mode & VAULT_MODE_MASK);
    record->user = attributes->user;
    record->group = attributes->group;
    record->accessed = attributes->accessed;
    record->modified = attributes->modified;
    record->changed = attributes->changed;
    vault_store_inode(vault, &inode);
    return vault->failure;
}
