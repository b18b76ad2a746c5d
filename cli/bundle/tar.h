/* SPDX-License-Identifier: BSD-2-Clause */
/* Tar archives: those of POSIX and GNU, from anyone, and a plain kind for the tools. */
#ifndef CLI_BUNDLE_TAR_H
#define CLI_BUNDLE_TAR_H

#include <limits.h>
#include <stdio.h>

#include "cli/bundle/files.h"

#define TAR_BLOCK_SIZE 512

enum tar_type {
    TAR_END = 0,
    TAR_FILE = '0',
    TAR_HARD_LINK = '1',
    TAR_LINK = '2',
    TAR_CHARACTER_DEVICE = '3',
    TAR_BLOCK_DEVICE = '4',
    TAR_FOLDER = '5',
    TAR_PIPE = '6',
    TAR_CONTIGUOUS_FILE = '7',
    TAR_LONG_TARGET = 'K',
    TAR_LONG_PATH = 'L',
    TAR_SPARSE_FILE = 'S',
    TAR_LABEL = 'V',
    TAR_GLOBAL_RECORDS = 'g',
    TAR_RECORDS = 'x',
};

struct tar_header {
    char name[100];
    char mode[8];
    char user[8];
    char group[8];
    char size[12];
    char time[12];
    char checksum[8];
    char type;
    char target[100];
    char magic[6];
    char version[2];
    char owner_names[64];
    char device[16];
    char prefix[155];
    char padding[12];
};

struct tar_entry {
    enum tar_type type;
    char path[PATH_MAX];
    char target[PATH_MAX];
    uint64_t mode;
    uint64_t time;
    /* The caller reads this much from the stream, before it asks for the next entry. */
    uint64_t size;
};

/* `entry` is the one before, or all zero. Gives NULL, or what is wrong with the archive. */
const char *tar_read_entry(FILE *stream, struct tar_entry *entry);

/*
 * Writes all files, or only what the names with the suffix lead to, as regular files. Errors stay
 * in ferror.
 */
void tar_write(FILE *stream, const struct files *files, const char *suffix);

static inline size_t tar_padding(uint64_t size)
{
    return -size % TAR_BLOCK_SIZE;
}

#endif
