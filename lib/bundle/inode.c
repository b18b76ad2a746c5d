/* SPDX-License-Identifier: BSD-2-Clause */
/* The superblock, inodes and their content. */
#include <string.h>

#include "lib/bundle/erofs.h"

static enum bundle_status fetch(const struct bundle *bundle, uint64_t offset, const uint8_t **bytes)
{
    if (offset / BUNDLE_BLOCK_SIZE >= bundle->image_blocks)
        return BUNDLE_MALFORMED;

    const uint8_t *block = bundle->fetch(bundle->context, offset / BUNDLE_BLOCK_SIZE);

    if (!block)
        return BUNDLE_UNREADABLE;
    *bytes = block + offset % BUNDLE_BLOCK_SIZE;
    return BUNDLE_OK;
}

/* The range lies in one block. */
static enum bundle_status copy(const struct bundle *bundle, uint64_t offset, void *to, size_t size)
{
    const uint8_t *bytes;
    enum bundle_status status = fetch(bundle, offset, &bytes);

    if (status == BUNDLE_OK)
        memcpy(to, bytes, size);
    return status;
}

enum bundle_status bundle_open(struct bundle *bundle)
{
    struct erofs_superblock super;
    struct bundle_inode root;
    enum bundle_status status = copy(bundle, EROFS_SUPERBLOCK_OFFSET, &super, sizeof(super));

    if (status != BUNDLE_OK)
        return status;
    /* The count ties the tree's shape to its root, which thus names the bundle by itself. */
    if (super.magic != EROFS_MAGIC || super.block_shift != EROFS_BLOCK_SHIFT ||
        super.required_features != 0 || super.block_count != bundle->image_blocks)
        return BUNDLE_MALFORMED;
    bundle->root = super.root;
    bundle->inodes_start = (uint64_t)super.inodes_block * BUNDLE_BLOCK_SIZE;
    bundle->build_time = super.build_time;
    status = bundle_read_inode(bundle, bundle->root, &root);
    if (status == BUNDLE_OK && (root.mode & BUNDLE_TYPE_MASK) != BUNDLE_FOLDER)
        return BUNDLE_MALFORMED;
    return status;
}

static bool is_sound(const struct bundle *bundle, const struct bundle_inode *inode)
{
    uint64_t blocks = erofs_piece_count(inode) - (inode->tail != 0);
    uint64_t tail_size = inode->size - blocks * BUNDLE_BLOCK_SIZE;

    if (blocks != 0 && inode->first_block + blocks > bundle->image_blocks)
        return false;
    if (inode->tail && inode->tail % BUNDLE_BLOCK_SIZE + tail_size > BUNDLE_BLOCK_SIZE)
        return false;
    switch (inode->mode & BUNDLE_TYPE_MASK) {
    case BUNDLE_FILE:
        return !inode->tail;
    case BUNDLE_LINK:
        return inode->size != 0 && inode->size <= BUNDLE_LINK_MAX;
    case BUNDLE_FOLDER:
        return true;
    default:
        return false;
    }
}

enum bundle_status bundle_read_inode(const struct bundle *bundle, uint64_t number,
                                     struct bundle_inode *inode)
{
    union {
        struct erofs_short_inode brief;
        struct erofs_long_inode full;
        uint8_t slots[2][EROFS_SLOT_SIZE];
    } raw;

    if (number >= bundle->image_blocks * (BUNDLE_BLOCK_SIZE / EROFS_SLOT_SIZE))
        return BUNDLE_MALFORMED;

    uint64_t offset = bundle->inodes_start + number * EROFS_SLOT_SIZE;
    enum bundle_status status = copy(bundle, offset, raw.slots[0], EROFS_SLOT_SIZE);

    if (status != BUNDLE_OK)
        return status;
    if (raw.brief.format & ~(EROFS_LONG_INODE | EROFS_TAIL_AFTER_INODE) ||
        raw.brief.attribute_count != 0)
        return BUNDLE_MALFORMED;
    *inode = (struct bundle_inode){.number = number,
                                   .size = raw.brief.size,
                                   .time = bundle->build_time,
                                   .mode = raw.brief.mode,
                                   .links = raw.brief.links,
                                   .user = raw.brief.user,
                                   .group = raw.brief.group,
                                   .first_block = raw.brief.first_block};
    if (raw.brief.format & EROFS_LONG_INODE) {
        offset += EROFS_SLOT_SIZE;
        status = copy(bundle, offset, raw.slots[1], EROFS_SLOT_SIZE);
        if (status != BUNDLE_OK)
            return status;
        inode->size = raw.full.size;
        inode->time = raw.full.time;
        inode->links = raw.full.links;
        inode->user = raw.full.user;
        inode->group = raw.full.group;
    }
    if (raw.brief.format & EROFS_TAIL_AFTER_INODE && inode->size != 0)
        inode->tail = offset + EROFS_SLOT_SIZE;
    return is_sound(bundle, inode) ? BUNDLE_OK : BUNDLE_MALFORMED;
}

enum bundle_status erofs_fetch_piece(const struct bundle *bundle, const struct bundle_inode *inode,
                                     uint64_t index, struct erofs_piece *piece)
{
    uint64_t left = inode->size - index * BUNDLE_BLOCK_SIZE;

    piece->size = left < BUNDLE_BLOCK_SIZE ? left : BUNDLE_BLOCK_SIZE;
    if (inode->tail && left <= BUNDLE_BLOCK_SIZE)
        return fetch(bundle, inode->tail, &piece->bytes);
    return fetch(bundle, (inode->first_block + index) * BUNDLE_BLOCK_SIZE, &piece->bytes);
}

enum bundle_status bundle_read(const struct bundle *bundle, const struct bundle_inode *inode,
                               uint64_t offset, void *to, size_t size)
{
    if (offset > inode->size || size > inode->size - offset)
        return BUNDLE_ABSENT;
    for (size_t done = 0; done < size;) {
        struct erofs_piece piece;
        size_t skip = (offset + done) % BUNDLE_BLOCK_SIZE;
        enum bundle_status status =
            erofs_fetch_piece(bundle, inode, (offset + done) / BUNDLE_BLOCK_SIZE, &piece);

        if (status != BUNDLE_OK)
            return status;

        size_t count = piece.size - skip < size - done ? piece.size - skip : size - done;

        memcpy((uint8_t *)to + done, piece.bytes + skip, count);
        done += count;
    }
    return BUNDLE_OK;
}
