/* SPDX-License-Identifier: BSD-2-Clause */
/* The tree of names. An entry exists while something holds it, and follows each rename. */
#ifndef RUNTIME_FILES_ENTRY_H
#define RUNTIME_FILES_ENTRY_H

#include "runtime/base/text.h"
#include "runtime/files/node.h"

struct entry {
    struct branch branch; /* its key is a hash of the name */
    struct entry *parent; /* NULL for the root, and for what never had a name */
    struct node *node;
    char *name;
    struct tree children;
    unsigned holders;
    unsigned pinned_children;
    bool is_linked; /* among its parent's children */
    bool is_pinned; /* it holds itself, and hides what its parent's node has under the name */
    bool is_fixed;  /* pinned at the start, for good */
    bool is_kept;
};

extern struct entry *root_entry;

static inline struct entry *entry_hold(struct entry *entry)
{
    entry->holders++;
    return entry;
}

static inline bool entry_is(const struct entry *entry, unsigned type)
{
    return node_type(entry->node) == type;
}

/* Takes NULL too. */
void entry_release(struct entry *entry);

static inline void entry_release_at(struct entry **entry)
{
    entry_release(*entry);
}

/* Takes over the node, even if it gives NULL. Takes a NULL node too. */
struct entry *entry_new(struct entry *parent, const char *name, struct node *node);
/* Makes it one of its parent's children, in place of any other with the name. */
void entry_link(struct entry *entry, bool pinned);
void entry_unlink(struct entry *entry);
/* Gives a linked entry another place, and takes over `name`, which is from the heap. */
void entry_move(struct entry *entry, struct entry *parent, char *name);

/* With no new holder. */
struct entry *entry_child(const struct entry *folder, const char *name);
/* Asks the folder's node if need be. Gives 1 if it was asked, 0 if not, or an errno.
 * `opening` may be NULL. */
long entry_lookup(struct entry *folder, const char *name, struct opening *opening,
                  struct entry **found);
bool entry_is_within(const struct entry *entry, const struct entry *folder);

/* As /proc shows it, from a root. */
void entry_add_path(struct text *text, const struct entry *entry, const struct entry *root);
/* From the heap, or NULL. */
char *name_copy(const char *name);

#endif
