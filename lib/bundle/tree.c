/* SPDX-License-Identifier: BSD-2-Clause */
#include "lib/bundle/tree.h"

#include <string.h>

#define HASHES_PER_BLOCK (BUNDLE_BLOCK_SIZE / BUNDLE_HASH_SIZE)

_Static_assert(sizeof(struct bundle_header) == 56, "the header's layout is fixed");

static uint64_t level_above(uint64_t blocks)
{
    return (blocks + HASHES_PER_BLOCK - 1) / HASHES_PER_BLOCK;
}

const char *bundle_header_problem(const struct bundle_header *header)
{
    if (memcmp(header->magic, BUNDLE_MAGIC, sizeof(header->magic)) != 0)
        return "is not a bundle, or was cut short";
    if (header->version != BUNDLE_VERSION)
        return "is a bundle of a version that this release does not know";
    if (header->image_blocks == 0 || header->image_blocks > BUNDLE_IMAGE_BLOCKS_MAX)
        return "is a bundle with a damaged header";
    return NULL;
}

uint64_t bundle_block_count(const struct bundle_header *header)
{
    uint64_t count = 1;

    for (uint64_t blocks = header->image_blocks; blocks > 1; blocks = level_above(blocks))
        count += blocks;
    return count;
}

struct bundle_link bundle_link(const struct bundle_header *header, uint64_t block)
{
    uint64_t start = 0;
    unsigned level = 0;

    for (uint64_t blocks = header->image_blocks; blocks > 1; blocks = level_above(blocks)) {
        uint64_t index = block - start;

        start += blocks;
        if (index < blocks)
            return (struct bundle_link){level, start + index / HASHES_PER_BLOCK,
                                        index % HASHES_PER_BLOCK * BUNDLE_HASH_SIZE};
        level++;
    }
    return (struct bundle_link){level, BUNDLE_NO_PARENT, 0};
}

bool bundle_check_block(const struct bundle_header *header, uint64_t block, const void *bytes,
                        const void *parent, bool use_zbb)
{
    struct bundle_link link = bundle_link(header, block);
    const uint8_t *hashes = link.parent == BUNDLE_NO_PARENT ? header->root : parent;
    uint8_t digest[BUNDLE_HASH_SIZE];

    bundle_hash(digest, bytes, link.level, use_zbb);
    return block < bundle_block_count(header) &&
           memcmp(digest, hashes + link.offset, sizeof(digest)) == 0;
}
