/* SPDX-License-Identifier: BSD-2-Clause */
/* Any bytes as a bundle's image. Each fetch frees the block before, as a page cache may. */
#include <stdlib.h>
#include <string.h>

#include "lib/bundle/reader.h"
#include "lib/bundle/tree.h"
#include "tests/fuzz/fuzz.h"

enum {
    ENTRIES_MAX = 100,
    IMAGE_BLOCKS_OFFSET = 1024 + 36
};

struct cache {
    const uint8_t *data;
    size_t size;
    const struct bundle *bundle;
    void *block;
    unsigned entries;
};

/* A block that the input lacks cannot be read. */
static const void *fetch(void *context, uint64_t block)
{
    struct cache *cache = context;

    if (block >= cache->bundle->image_blocks)
        abort();
    free(cache->block);
    cache->block = block < cache->size / BUNDLE_BLOCK_SIZE ? malloc(BUNDLE_BLOCK_SIZE) : NULL;
    if (cache->block)
        memcpy(cache->block, cache->data + block * BUNDLE_BLOCK_SIZE, BUNDLE_BLOCK_SIZE);
    return cache->block;
}

static void read_content(const struct bundle *bundle, const struct bundle_inode *inode)
{
    char buffer[BUNDLE_BLOCK_SIZE + 100];
    size_t size = inode->size < sizeof(buffer) ? inode->size : sizeof(buffer);
    unsigned type = inode->mode & BUNDLE_TYPE_MASK;

    if (type == BUNDLE_LINK && (inode->size == 0 || inode->size > BUNDLE_LINK_MAX))
        abort();
    if (type == BUNDLE_FILE && inode->size > 0 &&
        inode->first_block + (inode->size - 1) / BUNDLE_BLOCK_SIZE >= bundle->image_blocks)
        abort();
    bundle_read(bundle, inode, 0, buffer, size);
    bundle_read(bundle, inode, inode->size - size, buffer, size);
    if (bundle_read(bundle, inode, inode->size, buffer, 1) == BUNDLE_OK)
        abort();
}

static void visit(const struct bundle *bundle, uint64_t number)
{
    struct cache *cache = bundle->context;
    struct bundle_inode inode;
    struct bundle_entry entry;
    uint64_t position = 0;

    if (bundle_read_inode(bundle, number, &inode) != BUNDLE_OK)
        return;
    read_content(bundle, &inode);
    if ((inode.mode & BUNDLE_TYPE_MASK) != BUNDLE_FOLDER)
        return;
    bundle_lookup(bundle, &inode, "m", 1, &number);
    bundle_list(bundle, &inode, &(uint64_t){cache->size % 9973}, &entry);
    while (cache->entries++ < ENTRIES_MAX &&
           bundle_list(bundle, &inode, &position, &entry) == BUNDLE_OK) {
        if (entry.length == 0 || strlen(entry.name) != entry.length || strchr(entry.name, '/'))
            abort();
        bundle_lookup(bundle, &inode, entry.name, entry.length, &number);
        if (entry.name[0] != '.')
            visit(bundle, entry.number);
    }
}

/* From any block, the parents rise to the top within five steps. */
static void climb(uint64_t image_blocks, uint64_t block)
{
    struct bundle_header header = {.version = BUNDLE_VERSION, .image_blocks = image_blocks};

    memcpy(header.magic, BUNDLE_MAGIC, sizeof(header.magic));
    if (bundle_header_problem(&header))
        return;
    block %= bundle_block_count(&header);
    for (unsigned steps = 0; block != bundle_block_count(&header) - 1; steps++) {
        struct bundle_link link = bundle_link(&header, block);

        if (steps == 5 || link.parent <= block || link.parent >= bundle_block_count(&header) ||
            link.offset > BUNDLE_BLOCK_SIZE - BUNDLE_HASH_SIZE)
            abort();
        block = link.parent;
    }
    if (bundle_link(&header, block).parent != BUNDLE_NO_PARENT)
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct bundle bundle = {.fetch = fetch};
    struct cache cache = {.data = data, .size = size, .bundle = &bundle};
    uint64_t block;

    if (size < BUNDLE_BLOCK_SIZE)
        return 0;
    memcpy(&bundle.image_blocks, data + IMAGE_BLOCKS_OFFSET, sizeof(uint32_t));
    memcpy(&block, data, sizeof(block));
    climb(bundle.image_blocks, block);
    bundle.context = &cache;
    if (bundle_open(&bundle) == BUNDLE_OK)
        visit(&bundle, bundle.root);
    free(cache.block);
    return 0;
}
