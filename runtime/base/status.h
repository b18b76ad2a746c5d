/* SPDX-License-Identifier: BSD-2-Clause */
/* What Linux says of a file, and the bits of its mode. */
#ifndef RUNTIME_BASE_STATUS_H
#define RUNTIME_BASE_STATUS_H

#include "runtime/base/linux.h"

enum {
    TYPE_PIPE = 0010000,
    TYPE_CHARACTER = 0020000,
    TYPE_FOLDER = 0040000,
    TYPE_BLOCK = 0060000,
    TYPE_REGULAR = 0100000,
    TYPE_LINK = 0120000,
    TYPE_SOCKET = 0140000,
    TYPE_MASK = 0170000,
    /* From these to a directory entry's type. */
    TYPE_SHIFT = 12,

    MODE_STICKY = 01000,
    MODE_PERMISSIONS = 0777,
    MODE_MASK = 07777,
    MODE_ANY_EXECUTE = 0111,

    MAY_EXECUTE = 1,
    MAY_WRITE = 2,
    MAY_READ = 4
};

/* struct stat */
struct status {
    uint64_t device;
    uint64_t number;
    uint32_t mode;
    uint32_t links;
    uint32_t user;
    uint32_t group;
    uint64_t special_device;
    uint64_t padding;
    int64_t size;
    int32_t block_size;
    int32_t more_padding;
    int64_t blocks;
    struct __kernel_timespec accessed;
    struct __kernel_timespec modified;
    struct __kernel_timespec changed;
    uint64_t unused;
};

/* struct statfs */
struct system_status {
    int64_t type;
    int64_t block_size;
    uint64_t blocks;
    uint64_t free_blocks;
    uint64_t available_blocks;
    uint64_t files;
    uint64_t free_files;
    uint64_t identity;
    int64_t name_length;
    int64_t fragment_size;
    int64_t flags;
    int64_t spare[4];
};

/* struct linux_dirent64 */
struct listed_entry {
    uint64_t number;
    int64_t next_position;
    uint16_t size;
    uint8_t type;
    char name[];
};

#endif
