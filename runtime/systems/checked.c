/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/systems/checked.h"

struct checked_blocks bundle_blocks, file_blocks;

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the hash tree. */
static long fill_block(struct cache *cache, uint64_t block, void *frame)
{
    const struct bundle_header *header = CONTAINER(cache, struct checked_blocks, cache)->header;
    struct bundle_link link = bundle_link(header, block);
    bool is_bundle = cache == &bundle_blocks.cache;
    void *parent = NULL;
    long result =
        link.parent == BUNDLE_NO_PARENT ? 0 : cache_get(cache, link.parent, false, &parent);

    if (result < 0)
        return result;
    result = is_bundle ? host_call(HOST_READ_PAGE, BLOCK_SIZE, SLOT_BUNDLE, BLOCK_SIZE,
                                   block * BLOCK_SIZE)
                       : host_call(HOST_FETCH, 0, block);
    host_copy_in(frame, board->page, BLOCK_SIZE);

    bool is_true = bundle_check_block(header, block, frame, parent, machine.has_zbb);

    /* Or a host could hide a file from the program, by failing at the right moment. */
    if (is_bundle && (result != BLOCK_SIZE || !is_true))
        machine_exit(ENDED_BY_CHANGED_BUNDLE);
    host_require(is_true);
    if (parent)
        frame_release(parent);
    return 0;
}

static long fill_file(struct cache *cache, uint64_t index, void *frame)
{
    const struct checked_node *node = CONTAINER(cache, struct checked_node, node.cache);

    return fill_block(&node->blocks->cache, node->first_block + index, frame);
}

void checked_init(void)
{
    static const struct cache_operations operations = {.fill = fill_block};

    bundle_blocks.header = &machine.manifest->bundle;
    file_blocks.header = &machine.manifest->files;
    bundle_blocks.cache.operations = file_blocks.cache.operations = &operations;
}

void checked_node_fill(struct checked_node *node, struct checked_blocks *blocks,
                       uint64_t first_block, uint64_t size)
{
    static const struct cache_operations operations = {.fill = fill_file};

    node->blocks = blocks;
    node->first_block = first_block;
    node->node.cache.operations = &operations;
    node->node.cache.size = size;
}
