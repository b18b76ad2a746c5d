/* SPDX-License-Identifier: BSD-2-Clause */
/* A whole bundle, mapped in memory. */
#ifndef CLI_BUNDLE_IMAGE_H
#define CLI_BUNDLE_IMAGE_H

#include "cli/bundle/files.h"
#include "lib/bundle/reader.h"
#include "lib/bundle/tree.h"

/* Of every file: the start of 2000. Some formats, such as zip, have no room for 1970. */
#define IMAGE_TIME 946684800

struct image {
    const char *name;
    struct bundle_header header;
    struct blob file;
};

struct image image_build(const struct files *files, const char *name);
struct image image_open(const char *path);

/* Gives the first block that fails its check, from the top down, or BUNDLE_NO_PARENT. */
uint64_t image_find_changed_block(const struct image *image);

struct image_entry {
    const char *path;
    struct bundle_inode inode;
    /* A file's bytes, or a link's target. */
    const void *content;
};

/* Calls back for all below the root. Gives false if the file system is not as a bundle has it. */
typedef void image_visitor(const struct image_entry *entry, void *context);
bool image_visit(const struct image *image, image_visitor *visit, void *context);

#endif
