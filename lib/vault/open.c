/* SPDX-License-Identifier: BSD-2-Clause */
/* Making, opening and closing a vault. */
#include "lib/crypto/wipe.h"
#include "lib/vault/files.h"

size_t vault_memory_size(uint32_t cache_size)
{
    return sizeof(struct vault) + cache_size * sizeof(struct vault_cached);
}

static enum vault_status start(struct vault *vault, const struct vault_setup *setup)
{
    memset(vault, 0, sizeof(*vault));
    if (setup->cache_size < VAULT_CACHE_MIN)
        return VAULT_INVALID;
    vault->setup = *setup;
    for (uint32_t i = 0; i < setup->cache_size; i++)
        memset(&vault->cache[i], 0, offsetof(struct vault_cached, node));
    return vault_make_keys(vault);
}

static enum vault_status format(struct vault *vault, const struct vault_creation *root)
{
    struct vault_summary *summary = &vault->summary;

    if ((root->mode & ~VAULT_MODE_MASK) != VAULT_FOLDER)
        return VAULT_INVALID;
    vault_make_secret(vault, summary->name_key, sizeof(summary->name_key));
    summary->height = 1;
    summary->end = vault->reserved_end = VAULT_HEADERS;
    VAULT_TRY(vault_begin(vault, VAULT_TO_ADD));

    struct vault_inode inode = vault_new_inode(vault, root);

    summary->root.block = vault_new_node(vault, 0)->block;
    inode.record.links = 2;
    inode.record.parent = VAULT_ROOT;
    vault_store_inode(vault, &inode);
    return vault_sync(vault);
}

enum vault_status vault_format(struct vault *vault, const struct vault_setup *setup,
                               const struct vault_creation *root)
{
    if (vault_require(vault, start(vault, setup)))
        vault_require(vault, format(vault, root));
    return vault->failure;
}

/* What cannot be cleared up now keeps its mark, and does not stand in the way of the rest. */
static void clear_up(struct vault *vault)
{
    struct vault_item mark;

    for (uint64_t next = 0;
         vault_seek(vault, vault_key(0, VAULT_KIND_MARK, next), &mark) == VAULT_OK &&
         mark.key.index < UINT64_MAX;
         next = mark.key.index + 1)
        vault_release(vault, mark.key.index);
}

static enum vault_status open(struct vault *vault)
{
    uint64_t writer = 0;
    struct vault_inode root;

    VAULT_TRY(vault_read_headers(vault, &writer));
    vault->reserved_end = vault->summary.end;

    enum vault_status status = vault_load_folder(vault, VAULT_ROOT, &root);

    VAULT_TRY(status == VAULT_ABSENT || status == VAULT_NOT_FOLDER ? VAULT_DAMAGED : status);
    vault->is_changed = writer != vault->setup.version;
    VAULT_TRY(vault_sync(vault));
    clear_up(vault);
    return VAULT_OK;
}

enum vault_status vault_open(struct vault *vault, const struct vault_setup *setup)
{
    if (vault_require(vault, start(vault, setup)))
        vault_require(vault, open(vault));
    return vault->failure;
}

void vault_close(struct vault *vault)
{
    wipe(vault, vault_memory_size(vault->setup.cache_size));
}
