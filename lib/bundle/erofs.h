/* SPDX-License-Identifier: BSD-2-Clause */
/* The part of EROFS's format that bundles use, and what the reader's two files share. */
#ifndef LIB_BUNDLE_EROFS_H
#define LIB_BUNDLE_EROFS_H

#include "lib/bundle/reader.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "EROFS is little-endian");

#define EROFS_MAGIC             0xe0f5e1e2
#define EROFS_SUPERBLOCK_OFFSET 1024
#define EROFS_BLOCK_SHIFT       12
/* An inode's number counts these from the start of the inodes. */
#define EROFS_SLOT_SIZE 32

struct erofs_superblock {
    uint32_t magic;
    uint32_t checksum;
    uint32_t optional_features;
    uint8_t block_shift;
    uint8_t extra_slots;
    uint16_t root;
    uint64_t inode_count;
    uint64_t build_time;
    uint32_t build_nanoseconds;
    uint32_t block_count;
    uint32_t inodes_block;
    uint32_t attributes_block;
    uint8_t uuid[16];
    uint8_t label[16];
    uint32_t required_features;
};

/* The bits of an inode's format. */
enum {
    EROFS_LONG_INODE = 1,
    EROFS_TAIL_AFTER_INODE = 2 << 1
};

struct erofs_short_inode {
    uint16_t format;
    uint16_t attribute_count;
    uint16_t mode;
    uint16_t links;
    uint32_t size;
    uint32_t unused;
    uint32_t first_block;
    uint32_t serial;
    uint16_t user;
    uint16_t group;
    uint32_t padding;
};

struct erofs_long_inode {
    uint16_t format;
    uint16_t attribute_count;
    uint16_t mode;
    uint16_t unused;
    uint64_t size;
    uint32_t first_block;
    uint32_t serial;
    uint32_t user;
    uint32_t group;
    uint64_t time;
    uint32_t nanoseconds;
    uint32_t links;
    uint8_t padding[16];
};

/* Each block of a folder has a sorted row of these, then their names with nothing between. */
struct __attribute__((packed, may_alias)) erofs_entry {
    uint64_t number;
    uint16_t name_offset;
    uint8_t type;
    uint8_t padding;
};

/* The part of an inode's content that one block holds. */
struct erofs_piece {
    const uint8_t *bytes;
    size_t size;
};

/* For an index below erofs_piece_count. */
enum bundle_status erofs_fetch_piece(const struct bundle *bundle, const struct bundle_inode *inode,
                                     uint64_t index, struct erofs_piece *piece);

static inline uint64_t erofs_piece_count(const struct bundle_inode *inode)
{
    return inode->size / BUNDLE_BLOCK_SIZE + (inode->size % BUNDLE_BLOCK_SIZE != 0);
}

#endif
