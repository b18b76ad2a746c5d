/* SPDX-License-Identifier: BSD-2-Clause */
/* A folder's names, in the order of a keyed hash. */
#include "lib/vault/files.h"

#define TYPE_SHIFT 12

static size_t parts_of(const struct vault_name *name)
{
    return (offsetof(struct vault_name, text) + name->length + VAULT_VALUE_SIZE - 1) /
           VAULT_VALUE_SIZE;
}

static struct vault_key part_key(struct vault_key first, size_t part)
{
    return (struct vault_key){first.group, first.index + part};
}

static bool is_proper(const char *text, size_t length)
{
    return length > 0 && !memchr(text, '/', length) && !memchr(text, 0, length) &&
           (length > 2 || memcmp(text, "..", length) != 0);
}

static enum vault_status load_name(struct vault *vault, struct vault_key key,
                                   struct vault_name *name)
{
    for (size_t part = 0; part == 0 || part < parts_of(name); part++) {
        union vault_value value;
        enum vault_status status = vault_get(vault, part_key(key, part), &value);

        VAULT_TRY(status == VAULT_ABSENT && part > 0 ? VAULT_DAMAGED : status);
        memcpy((uint8_t *)name + part * sizeof(value), &value, sizeof(value));
    }
    if (name->number <= VAULT_ROOT || !is_proper(name->text, name->length) ||
        !vault_type_is_known((uint32_t)name->type << TYPE_SHIFT))
        return VAULT_DAMAGED;
    return VAULT_OK;
}

enum vault_status vault_load_folder(struct vault *vault, uint64_t number,
                                    struct vault_inode *folder)
{
    VAULT_TRY(vault_load_inode(vault, number, folder));
    if (!vault_is(folder, VAULT_FOLDER))
        return VAULT_NOT_FOLDER;
    return folder->record.links > 0 ? VAULT_OK : VAULT_ABSENT;
}

enum vault_status vault_find_place(struct vault *vault, uint64_t folder, const char *name,
                                   struct vault_place *place)
{
    size_t length = strnlen(name, VAULT_NAME_MAX + 1);
    struct vault_name found;

    if (length > VAULT_NAME_MAX)
        return VAULT_NAME_TOO_LONG;
    if (!is_proper(name, length))
        return VAULT_INVALID;

    /* The top bit stays clear, so that a position past the last entry cannot wrap. */
    uint64_t hash = vault_hash(vault->summary.name_key, name, length) / 2;

    memset(place, 0, sizeof(*place));
    place->key = vault_key(folder, VAULT_KIND_ENTRY, hash - hash % VAULT_ENTRY_PARTS);
    place->name.length = (uint8_t)length;
    memcpy(place->name.text, name, length);

    enum vault_status status = load_name(vault, place->key, &found);

    if (status != VAULT_OK)
        return status == VAULT_ABSENT ? VAULT_OK : status;
    place->is_taken = found.length != length || memcmp(found.text, name, length) != 0;
    place->name.number = place->is_taken ? 0 : found.number;
    return VAULT_OK;
}

void vault_store_entry(struct vault *vault, struct vault_place *place,
                       const struct vault_inode *inode)
{
    place->name.number = inode->number;
    place->name.type = (uint8_t)(inode->record.mode >> TYPE_SHIFT);
    for (size_t part = 0; part < parts_of(&place->name); part++) {
        union vault_value value;

        memcpy(&value, (uint8_t *)&place->name + part * sizeof(value), sizeof(value));
        vault_put(vault, part_key(place->key, part), &value);
    }
}

void vault_remove_entry(struct vault *vault, const struct vault_place *place)
{
    for (size_t part = 0; part < parts_of(&place->name); part++)
        vault_remove(vault, part_key(place->key, part));
}

enum vault_status vault_lookup(struct vault *vault, uint64_t folder, const char *name,
                               uint64_t *number)
{
    struct vault_inode inode;
    struct vault_place place;

    VAULT_TRY(vault_load_folder(vault, folder, &inode));
    VAULT_TRY(vault_find_place(vault, folder, name, &place));
    *number = place.name.number;
    return *number ? VAULT_OK : VAULT_ABSENT;
}

enum vault_status vault_list(struct vault *vault, uint64_t folder, uint64_t *position,
                             struct vault_entry *entry)
{
    struct vault_inode inode;
    struct vault_item item;
    struct vault_name name;

    VAULT_TRY(vault_load_folder(vault, folder, &inode));
    if (*position % VAULT_ENTRY_PARTS != 0)
        return VAULT_INVALID;
    VAULT_TRY(vault_seek(vault, vault_key(folder, VAULT_KIND_ENTRY, *position), &item));
    if (item.key.index > INT64_MAX || item.key.index % VAULT_ENTRY_PARTS != 0)
        return VAULT_DAMAGED;
    VAULT_TRY(load_name(vault, item.key, &name));
    entry->number = name.number;
    entry->type = (uint32_t)name.type << TYPE_SHIFT;
    memcpy(entry->name, name.text, name.length);
    entry->name[name.length] = 0;
    *position = item.key.index + VAULT_ENTRY_PARTS;
    return VAULT_OK;
}
