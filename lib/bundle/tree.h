/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * A bundle is a row of blocks: an EROFS image, the levels of a hash tree from the lowest up, and a
 * last block that starts with the header. Each level holds the hashes of the one below it, and
 * the top level is one block. Blocks are numbered from the start of the file.
 */
#ifndef LIB_BUNDLE_TREE_H
#define LIB_BUNDLE_TREE_H

#include "lib/bundle/hash.h"

#define BUNDLE_MAGIC   "DORAMI-B"
#define BUNDLE_VERSION 1

#define BUNDLE_IMAGE_BLOCKS_MAX UINT32_MAX
#define BUNDLE_NO_PARENT        UINT64_MAX

/* Little-endian. This is all that an enclave must know in advance, and so what is measured. */
struct bundle_header {
    char magic[8];
    uint64_t version;
    uint64_t image_blocks;
    /* The hash of the top block. */
    uint8_t root[BUNDLE_HASH_SIZE];
};

/* Where a block's hash is kept. */
struct bundle_link {
    /* 0 for the image's blocks. */
    unsigned level;
    /* BUNDLE_NO_PARENT for the top block. A chain of parents has at most five blocks. */
    uint64_t parent;
    size_t offset;
};

/* Gives NULL for a header that the functions below can take, or else what is wrong with it. */
const char *bundle_header_problem(const struct bundle_header *header);

/* The blocks of the image and the tree, which is also the number of the header's block. */
uint64_t bundle_block_count(const struct bundle_header *header);

/* For a block below bundle_block_count. */
struct bundle_link bundle_link(const struct bundle_header *header, uint64_t block);

/*
 * Whether these are the block's true bytes. `parent` holds the bytes of its parent, which passed
 * this check before, and is not read for the top block. No one else may be able to write either.
 */
bool bundle_check_block(const struct bundle_header *header, uint64_t block, const void *bytes,
                        const void *parent, bool use_zbb);

#endif
