/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/systems/bundle.h"

#include <linux/magic.h>

#include "lib/bundle/reader.h"
#include "runtime/files/folder.h"
#include "runtime/kinds/stored.h"
#include "runtime/systems/checked.h"

struct bundle_node {
    struct checked_node checked;
    struct bundle_inode inode;
};

static const struct node_operations bundle_operations;
static struct bundle bundle;

static const void *fetch(void *context, uint64_t block)
{
    static void *held;

    (void)context;
    if (held)
        frame_release(held);
    held = NULL;
    cache_get(&bundle_blocks.cache, block, false, &held);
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

    struct status *status = &node->checked.node.status;

    node->inode = inode;
    checked_node_fill(&node->checked, &bundle_blocks, inode.first_block, inode.size);
    status->size = (int64_t)inode.size;
    status->number = inode.number;
    status->links = inode.links;
    status->user = inode.user;
    status->group = inode.group;
    status->accessed.tv_sec = status->modified.tv_sec = status->changed.tv_sec =
        (int64_t)inode.time;
    *made = &node->checked.node;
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

    bundle = (struct bundle){.fetch = fetch, .image_blocks = machine.manifest->bundle.image_blocks};
    if (outcome(bundle_open(&bundle)) == 0 && make_node(bundle.root, &root) == 0 &&
        node_type(root) != TYPE_FOLDER)
        machine_exit(ENDED_BY_MALFORMED_BUNDLE);
    return root;
}
