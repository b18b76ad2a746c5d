/* SPDX-License-Identifier: BSD-2-Clause */
/* Between the files of the granted folders' system. */
#ifndef RUNTIME_SYSTEMS_GRANTED_PARTS_H
#define RUNTIME_SYSTEMS_GRANTED_PARTS_H

#include "runtime/systems/granted.h"

struct granted_node {
    struct node node;
    struct branch branch; /* its key is the host's inode number */
    bool is_indexed;
    struct handle *folder; /* for a folder; a file is reached through its name or its open files */
    struct list files;
    long opened_after; /* a time before its last opening */
};

static inline struct granted_node *granted(const struct node *node)
{
    return (struct granted_node *)node;
}

extern const struct cache_operations granted_cache_operations;

/* The node for the file that the record describes. It keeps a folder's handle if it has none. */
long granted_take_node(struct node **found, unsigned type, struct handle *folder);
/* Passes on the result of removing an entry's name. */
long granted_note_removal(const struct entry *entry, long result);
const struct handle *granted_handle_of(const struct node *node);
/* Each puts a name into the message and gives its slot, or one that the host will refuse. */
uint64_t granted_in_folder(const struct entry *folder, const char *name, unsigned index);
uint64_t granted_target(const struct entry *entry);
long granted_refresh(struct node *node, const struct handle *handle);
/* O_TRUNC for a standard stream that is a regular file. */
long granted_empty_stream(struct file *file);
/* Sets the operations of a file with a handle that is no folder. */
void granted_file_begin(struct file *file);

/* Of struct node_operations. */
long granted_lookup(struct entry *folder, const char *name, struct node **found);
long granted_lookup_to_open(struct entry *folder, const char *name, struct opening *opening,
                            struct node **found);
long granted_create(struct entry *folder, const char *name, const struct creation *creation,
                    struct node **made);
long granted_link(struct entry *folder, const char *name, struct entry *old);
long granted_remove(struct entry *entry);
long granted_rename(struct entry *entry, struct entry *folder, const char *name,
                    struct entry *replaced, unsigned flags);
long granted_list(struct file *file, struct listing *listing);
long granted_read_link(struct entry *entry, char text[PATH_SIZE]);
long granted_open(struct file *file);

#endif
