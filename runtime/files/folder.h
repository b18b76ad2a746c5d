/* SPDX-License-Identifier: BSD-2-Clause */
/* An open folder, of any file system. It lists its pinned entries, and then its node's. */
#ifndef RUNTIME_FILES_FOLDER_H
#define RUNTIME_FILES_FOLDER_H

#include "runtime/files/file.h"

struct listing {
    uint64_t cookie; /* the file system's place, 0 at first */

    const struct entry *folder;
    struct io *io;
    int64_t count;   /* of the names so far */
    int64_t skipped; /* the names up to this count are not given */
    uint64_t next_key;
    bool has_pinned_left;
    long error;
};

extern const struct file_operations folder_operations;

/* If this gives true, the name is listed and the cookie is `next`. */
bool listing_add(struct listing *listing, const char *name, uint64_t number, unsigned type,
                 uint64_t next);
/* getdents64 */
long folder_list(struct file *file, struct io *io);

#endif
