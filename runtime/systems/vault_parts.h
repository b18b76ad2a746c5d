/* SPDX-License-Identifier: BSD-2-Clause */
/* What the files of the vault's system share. Functions give 0 or an errno. */
#ifndef RUNTIME_SYSTEMS_VAULT_PARTS_H
#define RUNTIME_SYSTEMS_VAULT_PARTS_H

#include "lib/vault/vault.h"
#include "runtime/files/file.h"

/* There is one for each inode in use, whatever its names. */
struct vaulted_node {
    struct node node;
    struct branch branch; /* its key is the inode's number */
    unsigned open_count;
    /* The one page that a write has left dirty, so that small writes share its encryption. */
    uint64_t pending_page;
    bool has_pending_page;
    /* It holds itself after a page could not be stored, or the old bytes would come back. */
    bool is_kept;
    bool has_new_status;
    bool may_be_linked; /* though it has no name */
    bool is_deleted;
};

static inline struct vaulted_node *vaulted(struct node *node)
{
    return (struct vaulted_node *)node;
}

/* vault_host.c */

extern struct vault *the_vault;

void vaulted_open(bool is_new);
long vaulted_outcome(enum vault_status status);
long vaulted_describe_system(struct entry *entry, struct system_status *status);

/* vault_node.c */

/* Gives a node that the caller must release. */
long vaulted_find(uint64_t number, const struct node_operations *operations, struct node **found);
/* Takes from the vault what it may have changed. Times that are not saved yet stay. */
long vaulted_load(struct node *node);
long vaulted_save_status(struct node *node);
long vaulted_save_pending(struct node *node);
/* Hands the vault all that it lacks of a node, and does not commit. */
long vaulted_save(struct node *node);
long vaulted_sync(struct node *node);
/* Ends is_kept if all is stored by now. The caller must hold the node. */
void vaulted_let_go(struct node *node);
/* Frees the content of a file that has no name and is not open. Else does nothing. */
void vaulted_delete_if_unused(struct node *node);
void vaulted_destroy(struct node *node);

/* vault_file.c */

long vaulted_open_regular(struct file *file);

#endif
