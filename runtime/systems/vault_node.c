/* SPDX-License-Identifier: BSD-2-Clause */
/* The vault's nodes, and what they hold that the vault has not been given yet. */
#include "runtime/systems/vault.h"
#include "runtime/systems/vault_parts.h"

#define SECTORS_PER_PAGE 8
#define SECONDS_MAX      (INT64_MAX / NANOSECONDS - 1)

static struct tree nodes;

static long fill(struct cache *cache, uint64_t index, void *frame)
{
    const struct node *node = CONTAINER(cache, struct node, cache);

    return vaulted_outcome(vault_read_page(the_vault, node->status.number, index, frame));
}

static long store(struct cache *cache, uint64_t index, const void *frame)
{
    struct node *node = CONTAINER(cache, struct node, cache);
    uint64_t start = index * PAGE_SIZE;

    if (start >= cache->size)
        return 0;

    enum vault_status status = vault_write_page(the_vault, node->status.number, index, frame,
                                                smaller(cache->size - start, PAGE_SIZE));

    if (status != VAULT_OK && !vaulted(node)->is_kept) {
        vaulted(node)->is_kept = true;
        node->holders++;
    }
    return vaulted_outcome(status);
}

void vaulted_let_go(struct node *node)
{
    if (vaulted(node)->is_kept && !node->cache.error) {
        vaulted(node)->is_kept = false;
        node->holders--;
    }
}

static struct __kernel_timespec split(int64_t time)
{
    int64_t borrowed = time % NANOSECONDS < 0;

    return (struct __kernel_timespec){time / NANOSECONDS - borrowed,
                                      time % NANOSECONDS + borrowed * NANOSECONDS};
}

static int64_t join(struct __kernel_timespec time)
{
    if (time.tv_sec > SECONDS_MAX || time.tv_sec < -SECONDS_MAX)
        return (time.tv_sec < 0 ? -SECONDS_MAX : SECONDS_MAX) * NANOSECONDS;
    return time.tv_sec * NANOSECONDS + time.tv_nsec;
}

static void take_attributes(struct node *node, const struct vault_attributes *from)
{
    struct status *status = &node->status;

    status->links = from->links;
    status->size = (int64_t)(node_type(node) == TYPE_FOLDER ? PAGE_SIZE : node->cache.size);
    status->blocks = (int64_t)((from->pages + vaulted(node)->has_pending_page) * SECTORS_PER_PAGE);
    if (vaulted(node)->has_new_status)
        return;
    status->user = from->user;
    status->group = from->group;
    status->accessed = split(from->accessed);
    status->modified = split(from->modified);
    status->changed = split(from->changed);
}

long vaulted_load(struct node *node)
{
    struct vault_attributes attributes;

    if (vaulted(node)->is_deleted)
        return 0;

    enum vault_status status = vault_describe(the_vault, node->status.number, &attributes);

    if (status == VAULT_OK)
        take_attributes(node, &attributes);
    return vaulted_outcome(status);
}

long vaulted_find(uint64_t number, const struct node_operations *operations, struct node **found)
{
    static const struct cache_operations cache_operations = {.fill = fill, .store = store};
    struct vaulted_node *own = CONTAINER(tree_find(&nodes, number), struct vaulted_node, branch);
    struct vault_attributes attributes;

    if (vault_describe(the_vault, number, &attributes) != VAULT_OK)
        return -EIO;
    if (own) {
        own->node.holders++;
    } else {
        own = node_new(sizeof(*own), operations, DEVICE_VAULT, attributes.mode);
        if (!own)
            return -ENOMEM;
        own->node.status.number = number;
        own->node.seals = F_SEAL_SEAL;
        own->node.cache.operations = &cache_operations;
        own->node.cache.size = attributes.size;
        tree_insert(&nodes, &own->branch, number);
    }
    take_attributes(&own->node, &attributes);
    *found = &own->node;
    return 0;
}

long vaulted_save_status(struct node *node)
{
    const struct status *status = &node->status;
    const struct vault_attributes attributes = {.mode = status->mode,
                                                .user = status->user,
                                                .group = status->group,
                                                .accessed = join(status->accessed),
                                                .modified = join(status->modified),
                                                .changed = join(status->changed)};

    if (!vaulted(node)->has_new_status || vaulted(node)->is_deleted)
        return 0;

    long result = vaulted_outcome(vault_change(the_vault, status->number, &attributes));

    vaulted(node)->has_new_status = result < 0;
    return result;
}

/* While a cache has an error, any of its pages may be dirty. */
static long save_pages(struct node *node, bool all)
{
    struct cache *cache = &node->cache;
    uint64_t start = vaulted(node)->pending_page * PAGE_SIZE;

    if (all || cache->error) {
        cache->error = 0;
        cache_write_back(cache, 0, INT64_MAX);
    } else if (vaulted(node)->has_pending_page) {
        cache_write_back(cache, start, start + PAGE_SIZE);
    }
    vaulted(node)->has_pending_page = false;
    return cache->error;
}

long vaulted_save_pending(struct node *node)
{
    return save_pages(node, false);
}

long vaulted_save(struct node *node)
{
    long of_pages = save_pages(node, node->cache.regions.first);
    long of_status = vaulted_save_status(node);

    return of_pages ? of_pages : of_status;
}

long vaulted_sync(struct node *node)
{
    long of_saving = vaulted_save(node);
    long of_commit = vaulted_outcome(vault_sync(the_vault));

    return of_saving ? of_saving : of_commit;
}

long vaulted_sync_all(void)
{
    long result = 0;

    if (!the_vault)
        return 0;
    TREE_EACH (own, &nodes, 0, struct vaulted_node, branch) {
        long error = vaulted_save(&own->node);

        result = error && own->node.status.links > 0 ? error : result;
    }

    long of_commit = vaulted_outcome(vault_sync(the_vault));

    return result ? result : of_commit;
}

static void delete_inode(struct node *node)
{
    if (!vaulted(node)->is_deleted)
        vault_release(the_vault, node->status.number);
    vaulted(node)->is_deleted = true;
}

/* The latest entries hold their nodes for a while, but a full disk needs the space now. */
void vaulted_delete_if_unused(struct node *node)
{
    if (node->status.links > 0 || vaulted(node)->open_count > 0 || node_type(node) != TYPE_REGULAR)
        return;
    cache_resize(&node->cache, 0);
    node->status.size = node->status.blocks = node->cache.error = 0;
    vaulted_let_go(node);
    delete_inode(node);
}

void vaulted_destroy(struct node *node)
{
    tree_remove(&nodes, &vaulted(node)->branch);
    if (node->status.links == 0)
        delete_inode(node);
}
