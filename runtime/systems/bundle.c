/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/systems/bundle.h"

#include <linux/magic.h>

#include "lib/bundle/reader.h"
#include "runtime/files/folder.h"
#include "runtime/kinds/stored.h"

struct bundle_node {
    struct node node;
    struct bundle_inode inode;
};

static const struct node_operations bundle_operations;
static struct bundle bundle;
/* All blocks but those of regular files, which have caches of their own. */
static struct cache blocks;

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the hash tree. */
static long fill_block(struct cache *cache, uint64_t block, void *frame)
{
    const struct bundle_header *header = &machine.manifest->bundle;
    struct bundle_link link = bundle_link(header, block);
    void *parent = NULL;
    long result =
        link.parent == BUNDLE_NO_PARENT ? 0 : cache_get(&blocks, link.parent, false, &parent);

    (void)cache;
    if (result < 0)
        return result;
    result = host_call(HOST_READ_PAGE, BLOCK_SIZE, SLOT_BUNDLE, BLOCK_SIZE, block * BLOCK_SIZE);
    host_copy_in(frame, board->page, BLOCK_SIZE);
    /* Or a host could hide a file from the program, by failing at the right moment. */
    if (result != BLOCK_SIZE || !bundle_check_block(header, block, frame, parent, machine.has_zbb))
        machine_exit(ENDED_BY_CHANGED_BUNDLE);
    if (parent)
        frame_release(parent);
    return 0;
}

static long fill_file(struct cache *cache, uint64_t index, void *frame)
{
    return fill_block(
        cache, CONTAINER(cache, struct bundle_node, node.cache)->inode.first_block + index, frame);
}

static const struct cache_operations block_operations = {.fill = fill_block};
static const struct cache_operations file_operations = {.fill = fill_file};

static const void *fetch(void *context, uint64_t block)
{
    static void *held;

    (void)context;
    if (held)
        frame_release(held);
    held = NULL;
    cache_get(&blocks, block, false, &held);
    return held;
}

static long outcome(enum bundle_status status)
{
    if (status == BUNDLE_MALFORMED)
        machine_exit(ENDED_BY_MALFORMED_BUNDLE);
    return status == BUNDLE_OK ? 0 : status == BUNDLE_ABSENT ? -ENOENT : -ENOMEM;
}

static const struct bundle_inode *inode_of(const struct entry *entry)
{
    return &((const struct bundle_node *)entry->node)->inode;
}

static long make_node(uint64_t number, struct node **made)
{
    struct bundle_inode inode;
    long result = outcome(bundle_read_inode(&bundle, number, &inode));
    struct bundle_node *node =
        result < 0 ? NULL : node_new(sizeof(*node), &bundle_operations, DEVICE_BUNDLE, inode.mode);

    if (!node)
        return -ENOMEM;

    struct status *status = &node->node.status;

    node->inode = inode;
    node->node.cache.operations = &file_operations;
    node->node.cache.size = status->size = (int64_t)inode.size;
    status->number = inode.number;
    status->links = inode.links;
    status->user = inode.user;
    status->group = inode.group;
    status->accessed.tv_sec = status->modified.tv_sec = status->changed.tv_sec =
        (int64_t)inode.time;
    *made = &node->node;
    return 0;
}

static long lookup(struct entry *folder, const char *name, struct node **found)
{
    uint64_t number;
    long result = outcome(bundle_lookup(&bundle, inode_of(folder), name, strlen(name), &number));

    return result < 0 ? result : make_node(number, found);
}

static long list(struct file *file, struct listing *listing)
{
    struct bundle_entry entry;

    for (uint64_t next = listing->cookie;;) {
        long result = outcome(bundle_list(&bundle, inode_of(file->entry), &next, &entry));

        if (result < 0 ||
            !listing_add(listing, entry.name, entry.number, entry.type << TYPE_SHIFT, next))
            return result == -ENOENT ? 0 : result;
    }
}

static long read_link(struct entry *entry, char text[PATH_SIZE])
{
    long result = outcome(bundle_read(&bundle, inode_of(entry), 0, text, inode_of(entry)->size));

    return result < 0 ? result : (long)inode_of(entry)->size;
}

static long describe_system(struct entry *entry, struct system_status *status)
{
    (void)entry;
    status->blocks = bundle.image_blocks;
    return 0;
}

static const struct node_operations bundle_operations = {
    .is_measured = true,
    .type = EROFS_SUPER_MAGIC_V1,
    .lookup = lookup,
    .list = list,
    .read_link = read_link,
    .open = stored_open,
    .describe_system = describe_system,
};

struct node *bundle_root(void)
{
    struct node *root = NULL;

    blocks.operations = &block_operations;
    bundle = (struct bundle){.fetch = fetch, .image_blocks = machine.manifest->bundle.image_blocks};
    if (outcome(bundle_open(&bundle)) == 0 && make_node(bundle.root, &root) == 0 &&
        node_type(root) != TYPE_FOLDER)
        machine_exit(ENDED_BY_MALFORMED_BUNDLE);
    return root;
}
