/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * One B+ tree holds all inodes, names and pointers to pages. A node is deleted once it is empty,
 * and never merged, so a change needs no block beside its own path.
 */
#include "lib/vault/state.h"

/* By level. In the leaf, `at` is the first item that is not less than the key. */
struct path {
    struct vault_cached *cached[VAULT_HEIGHT_MAX];
    size_t at[VAULT_HEIGHT_MAX];
    struct vault_item *match;
    /* Where the next leaf begins, or NULL. */
    const struct vault_key *bound;
};

static size_t search(const struct vault_node *node, struct vault_key key)
{
    size_t low = node->level > 0;

    for (size_t high = node->count; low < high;) {
        size_t middle = (low + high) / 2;

        if (vault_key_is_less(key, node->items[middle].key))
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

static enum vault_status descend(struct vault *vault, struct vault_key key, struct path *path)
{
    const struct vault_pointer *pointer = &vault->summary.root;

    VAULT_TRY(vault->failure);
    *path = (struct path){0};
    for (size_t level = vault->summary.height - 1;; level--) {
        VAULT_TRY(vault_load_node(vault, pointer, level, &path->cached[level]));

        struct vault_node *node = &path->cached[level]->node;
        size_t after = search(node, key);

        if (level == 0) {
            if (after > 0 && !vault_key_is_less(node->items[after - 1].key, key))
                path->match = &node->items[--after];
            path->at[0] = after;
            return VAULT_OK;
        }
        if (after < node->count)
            path->bound = &node->items[after].key;
        path->at[level] = after - 1;
        pointer = &node->items[after - 1].value.pointer;
    }
}

enum vault_status vault_get(struct vault *vault, struct vault_key key, union vault_value *value)
{
    struct path path;

    VAULT_TRY(descend(vault, key, &path));
    if (!path.match)
        return VAULT_ABSENT;
    *value = path.match->value;
    return VAULT_OK;
}

enum vault_status vault_seek(struct vault *vault, struct vault_key key, struct vault_item *item)
{
    for (struct path path;; key = *path.bound) {
        VAULT_TRY(descend(vault, key, &path));
        if (path.at[0] < path.cached[0]->node.count) {
            *item = path.cached[0]->node.items[path.at[0]];
            return item->key.group == key.group ? VAULT_OK : VAULT_ABSENT;
        }
        if (!path.bound || path.bound->group != key.group)
            return VAULT_ABSENT;
    }
}

static bool descend_to_change(struct vault *vault, struct vault_key key, struct path *path)
{
    struct vault_pointer *pointer = &vault->summary.root;
    enum vault_status status = descend(vault, key, path);

    if (status != VAULT_OK) {
        vault_require(vault, status);
        return false;
    }
    vault->is_changed = true;
    for (size_t level = vault->summary.height - 1;; level--) {
        vault_dirty_node(vault, path->cached[level], pointer);
        if (level == 0)
            return vault->failure == VAULT_OK;
        pointer = &path->cached[level]->node.items[path->at[level]].value.pointer;
    }
}

static void insert(struct vault_node *node, size_t at, const struct vault_item *item)
{
    for (size_t i = node->count++; i > at; i--)
        node->items[i] = node->items[i - 1];
    node->items[at] = *item;
}

/* Deleted names and keys do not linger in a node. */
static void shorten(struct vault_node *node, size_t count)
{
    memset(node->items + count, 0, (node->count - count) * sizeof(node->items[0]));
    node->count = count;
}

static struct vault_item item_for(const struct vault_cached *child)
{
    struct vault_item item;

    memset(&item, 0, sizeof(item));
    item.key = child->node.items[0].key;
    item.value.pointer.block = child->block;
    return item;
}

static void split(struct vault_node *left, struct vault_node *right, size_t at,
                  const struct vault_item *item)
{
    const size_t kept = VAULT_NODE_ITEMS / 2 + 1;

    right->count = VAULT_NODE_ITEMS - kept;
    memcpy(right->items, left->items + kept, right->count * sizeof(*item));
    shorten(left, kept);
    if (at <= kept)
        insert(left, at, item);
    else
        insert(right, at - kept, item);
}

static void add_root(struct vault *vault, const struct vault_cached *left,
                     const struct vault_item *right)
{
    struct vault_summary *summary = &vault->summary;
    struct vault_cached *root =
        summary->height < VAULT_HEIGHT_MAX ? vault_new_node(vault, summary->height) : NULL;

    if (!root) {
        vault_require(vault, VAULT_FULL);
        return;
    }
    root->node.items[0] = item_for(left);
    root->node.items[1] = *right;
    root->node.count = 2;
    summary->root.block = root->block;
    summary->height++;
}

void vault_put(struct vault *vault, struct vault_key key, const union vault_value *value)
{
    struct vault_item item = {key, *value};
    struct path path;

    if (!descend_to_change(vault, key, &path))
        return;
    if (path.match) {
        *path.match = item;
        return;
    }
    for (size_t level = 0;; level++) {
        struct vault_node *node = &path.cached[level]->node;
        size_t at = path.at[level] + (level > 0);

        if (node->count < VAULT_NODE_ITEMS) {
            insert(node, at, &item);
            return;
        }

        struct vault_cached *right = vault_new_node(vault, level);

        if (!right)
            return;
        /* New files and appended pages come last in the tree, and would leave all half empty. */
        if (at == VAULT_NODE_ITEMS && !path.bound)
            insert(&right->node, 0, &item);
        else
            split(node, &right->node, at, &item);
        item = item_for(right);
        if (level + 1 == vault->summary.height) {
            add_root(vault, path.cached[level], &item);
            return;
        }
    }
}

void vault_remove(struct vault *vault, struct vault_key key)
{
    struct vault_summary *summary = &vault->summary;
    struct path path;

    if (!descend_to_change(vault, key, &path))
        return;

    size_t level = 0;

    while (level + 1 < summary->height && path.cached[level]->node.count == 1)
        vault_delete_node(vault, path.cached[level++]);

    struct vault_node *node = &path.cached[level]->node;

    /* The top folder's inode is never removed, so the tree is never empty. */
    if (!vault_require(vault, path.match && node->count > 1 ? VAULT_OK : VAULT_DAMAGED))
        return;
    for (size_t i = path.at[level]; i + 1 < node->count; i++)
        node->items[i] = node->items[i + 1];
    shorten(node, node->count - 1);

    struct vault_cached *root = path.cached[summary->height - 1];

    if (summary->height > 1 && root->node.count == 1) {
        summary->root = root->node.items[0].value.pointer;
        summary->height--;
        vault_delete_node(vault, root);
    }
}
