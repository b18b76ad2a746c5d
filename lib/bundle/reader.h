/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Reads the EROFS image in a bundle. It is safe on any bytes, keeps no state of its own and takes
 * no lock, so threads may share a struct bundle once it is open.
 */
#ifndef LIB_BUNDLE_READER_H
#define LIB_BUNDLE_READER_H

#include "lib/bundle/hash.h"

#define BUNDLE_NAME_MAX 255
#define BUNDLE_LINK_MAX 4095

/* Linux's S_IFMT, and the only types that a bundle holds. */
#define BUNDLE_TYPE_MASK 0170000
#define BUNDLE_FOLDER    0040000
#define BUNDLE_FILE      0100000
#define BUNDLE_LINK      0120000

enum bundle_status {
    BUNDLE_OK,
    /* No such name, or no further entry. */
    BUNDLE_ABSENT,
    /* `fetch` gave NULL. */
    BUNDLE_UNREADABLE,
    /* Not EROFS as `dorami bundle` writes it. */
    BUNDLE_MALFORMED,
};

struct bundle {
    /*
     * Gives a block below image_blocks, checked and aligned to 8 bytes, or NULL. The reader is done
     * with each block before it fetches another, and before it returns.
     */
    const void *(*fetch)(void *context, uint64_t block);
    void *context;
    uint64_t image_blocks;

    /* Set by bundle_open. */
    uint64_t root;
    uint64_t inodes_start;
    uint64_t build_time;
};

struct bundle_inode {
    /* What Linux gives as st_ino. Hard links share it. */
    uint64_t number;
    uint64_t size;
    /* In seconds; it stands for all three times. */
    uint64_t time;
    /* With the type, as in st_mode. */
    uint32_t mode;
    uint32_t links;
    uint32_t user;
    uint32_t group;
    /*
     * Page n of a regular file is block first_block + n, which lies inside the image and may be
     * mapped as it is: `dorami bundle` fills a file's last block with zeros.
     */
    uint64_t first_block;
    /* Where in the image the last bytes of a folder or link are, or 0 if they have a block. */
    uint64_t tail;
};

struct bundle_entry {
    uint64_t number;
    /* As in d_type. */
    uint8_t type;
    uint8_t length;
    char name[BUNDLE_NAME_MAX + 1];
};

/* The caller fills in the first three members. */
enum bundle_status bundle_open(struct bundle *bundle);

/* The number is bundle->root, or comes from a folder. */
enum bundle_status bundle_read_inode(const struct bundle *bundle, uint64_t number,
                                     struct bundle_inode *inode);

/* Finds one name, which needs no terminator, by bisection. Each folder holds "." and "..". */
enum bundle_status bundle_lookup(const struct bundle *bundle, const struct bundle_inode *folder,
                                 const char *name, size_t length, uint64_t *number);

/* Gives the entry at *position and moves past it. Start at 0; any other value is safe too. */
enum bundle_status bundle_list(const struct bundle *bundle, const struct bundle_inode *folder,
                               uint64_t *position, struct bundle_entry *entry);

/*
 * Copies from a file or a link; the range lies within inode->size. A link's content is its target,
 * of 1 to BUNDLE_LINK_MAX bytes, with no terminator.
 */
enum bundle_status bundle_read(const struct bundle *bundle, const struct bundle_inode *inode,
                               uint64_t offset, void *to, size_t size);

#endif
