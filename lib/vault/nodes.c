/* SPDX-License-Identifier: BSD-2-Clause */
/* The cache of the tree's nodes. It drops only clean ones, so reading never writes. */
#include "lib/vault/state.h"

/* More than the last ones loaded, which must stay. */
#define CANDIDATES (4 * VAULT_HEIGHT_MAX)

static struct vault_cached **bucket(struct vault *vault, uint32_t block)
{
    /* Nodes lie at even strides among a file's pages, which the product scatters. */
    return &vault->buckets[(block * UINT32_C(0x9E3779B1) >> 22) % VAULT_BUCKETS];
}

static struct vault_cached *find(struct vault *vault, uint32_t block)
{
    struct vault_cached *cached = *bucket(vault, block);

    while (cached && cached->block != block)
        cached = cached->next;
    return cached;
}

static void enter(struct vault *vault, struct vault_cached *cached, uint32_t block, bool is_dirty)
{
    cached->block = block;
    cached->last_use = ++vault->uses;
    cached->is_dirty = is_dirty;
    vault->dirty_count += is_dirty;
    cached->next = *bucket(vault, block);
    *bucket(vault, block) = cached;
}

static void forget(struct vault *vault, struct vault_cached *cached)
{
    struct vault_cached **link = bucket(vault, cached->block);

    if (cached->last_use == 0)
        return;
    while (*link != cached)
        link = &(*link)->next;
    *link = cached->next;
    vault->dirty_count -= cached->is_dirty;
    cached->is_dirty = false;
    cached->last_use = 0;
}

/* Takes the oldest of the next few clean nodes, so that its cost does not grow with the cache. */
static struct vault_cached *make_room(struct vault *vault)
{
    uint32_t size = vault->setup.cache_size;
    struct vault_cached *oldest = NULL;

    if (vault->dirty_count + VAULT_HEIGHT_MAX >= size)
        return NULL;
    for (uint32_t left = size, seen = 0; left > 0 && seen < CANDIDATES; left--) {
        struct vault_cached *at = &vault->cache[vault->hand];

        vault->hand = (vault->hand + 1) % size;
        if (at->last_use == 0)
            return at;
        seen += !at->is_dirty;
        if (!at->is_dirty && (!oldest || at->last_use < oldest->last_use))
            oldest = at;
    }
    if (oldest)
        forget(vault, oldest);
    return oldest;
}

static bool is_well_formed(const struct vault_node *node)
{
    if (node->count == 0 || node->count > VAULT_NODE_ITEMS)
        return false;
    for (size_t i = node->level > 0 ? 2 : 1; i < node->count; i++)
        if (!vault_key_is_less(node->items[i - 1].key, node->items[i].key))
            return false;
    return true;
}

enum vault_status vault_load_node(struct vault *vault, const struct vault_pointer *pointer,
                                  uint64_t level, struct vault_cached **loaded)
{
    struct vault_cached *cached = find(vault, pointer->block);

    if (!cached) {
        cached = make_room(vault);
        if (!cached)
            return VAULT_DAMAGED;
        VAULT_TRY(vault_read_block(vault, pointer, &cached->node));
        if (!is_well_formed(&cached->node))
            return VAULT_DAMAGED;
        enter(vault, cached, pointer->block, false);
    }
    cached->last_use = ++vault->uses;
    *loaded = cached;
    return cached->node.level == level ? VAULT_OK : VAULT_DAMAGED;
}

struct vault_cached *vault_new_node(struct vault *vault, uint64_t level)
{
    struct vault_cached *cached = make_room(vault);

    if (!cached) {
        vault_require(vault, VAULT_DAMAGED);
        return NULL;
    }
    memset(&cached->node, 0, sizeof(cached->node));
    cached->node.level = level;
    enter(vault, cached, vault_take_block(vault), true);
    return cached;
}

void vault_dirty_node(struct vault *vault, struct vault_cached *cached,
                      struct vault_pointer *pointer)
{
    if (cached->is_dirty)
        return;
    vault_delete_node(vault, cached);
    pointer->block = vault_take_block(vault);
    enter(vault, cached, pointer->block, true);
}

void vault_delete_node(struct vault *vault, struct vault_cached *cached)
{
    vault_retire_block(vault, cached->block);
    forget(vault, cached);
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the tree. */
static enum vault_status write_below(struct vault *vault, struct vault_pointer *pointer,
                                     uint64_t level)
{
    struct vault_cached *cached = find(vault, pointer->block);

    if (!cached || !cached->is_dirty || cached->node.level != level)
        return VAULT_OK;
    for (size_t i = 0; level > 0 && i < cached->node.count; i++)
        VAULT_TRY(write_below(vault, &cached->node.items[i].value.pointer, level - 1));
    VAULT_TRY(vault_write_block(vault, pointer, &cached->node));
    cached->is_dirty = false;
    vault->dirty_count--;
    return VAULT_OK;
}

enum vault_status vault_write_nodes(struct vault *vault)
{
    return write_below(vault, &vault->summary.root, vault->summary.height - 1);
}
