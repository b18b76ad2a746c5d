/* SPDX-License-Identifier: BSD-2-Clause */
/* The host's files: those in granted folders, and the standard streams. */
#ifndef RUNTIME_SYSTEMS_GRANTED_H
#define RUNTIME_SYSTEMS_GRANTED_H

#include "runtime/files/file.h"

struct granted_node {
    struct node node;
    struct branch branch; /* its key is the host's inode number */
    bool is_indexed;
    struct handle *folder; /* for a folder; a file is reached through its name or its open files */
    struct list files;
};

/* The next grant and its place: 0, -ENOENT after the last, or another errno. */
long granted_root(unsigned index, struct node **root, char place[PATH_SIZE]);
/* NULL for want of memory, or if the host cannot describe it. */
struct file *granted_stream(unsigned number, unsigned flags);
bool granted_is(const struct node *node);

/* Between the two files of this system. */
long granted_refresh(struct node *node, const struct handle *handle);
/* O_TRUNC for a standard stream that is a regular file. */
long granted_empty_stream(struct file *file);
/* Sets the operations of a file with a handle that is no folder. */
void granted_file_begin(struct file *file);

/* Has the host copy between two of its files. -ENOSYS if they are not of the kinds for that. */
long granted_send(struct file *to, struct file *from, int64_t offset, size_t size);

#endif
