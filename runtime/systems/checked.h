/* SPDX-License-Identifier: BSD-2-Clause */
/* Blocks that the host keeps. Each is checked against a measured hash tree as it comes in. */
#ifndef RUNTIME_SYSTEMS_CHECKED_H
#define RUNTIME_SYSTEMS_CHECKED_H

#include "runtime/files/node.h"

struct checked_blocks {
    const struct bundle_header *header;
    /* The tree's blocks, and any others that no file has in a cache of its own. */
    struct cache cache;
};

struct checked_node {
    struct node node;
    struct checked_blocks *blocks;
    uint64_t first_block;
};

extern struct checked_blocks bundle_blocks, file_blocks;

void checked_init(void);
/* Gives a node `size` bytes, from a block on. */
void checked_node_fill(struct checked_node *node, struct checked_blocks *blocks,
                       uint64_t first_block, uint64_t size);

#endif
