/* SPDX-License-Identifier: BSD-2-Clause */
/* Inodes, pages and entries, as items of the tree. */
#ifndef LIB_VAULT_FILES_H
#define LIB_VAULT_FILES_H

#include "lib/vault/state.h"

/* A copy, so two of one inode must not be changed side by side. */
struct vault_inode {
    uint64_t number;
    bool is_marked;
    struct vault_record record;
};

/* Where a name is, or would go. */
struct vault_place {
    struct vault_key key;
    struct vault_name name; /* its number is 0 if there is no such entry */
    /* Another name has the same hash. */
    bool is_taken;
};

static inline bool vault_is(const struct vault_inode *inode, uint32_t type)
{
    return (inode->record.mode & VAULT_TYPE_MASK) == type;
}

static inline int64_t vault_now(const struct vault *vault)
{
    return vault->setup.services->get_time(vault->setup.context);
}

/* inode.c */

bool vault_type_is_known(uint32_t mode);
/* With the next number and no links. It is not stored yet. */
struct vault_inode vault_new_inode(struct vault *vault, const struct vault_creation *creation);
enum vault_status vault_load_inode(struct vault *vault, uint64_t number, struct vault_inode *inode);
/* Keeps its mark in step. */
void vault_store_inode(struct vault *vault, struct vault_inode *inode);

/* pages.c */

/* The first step of a change: if it fails, nothing has changed. The inode is yet to be stored. */
enum vault_status vault_store_page(struct vault *vault, struct vault_inode *inode, uint64_t index,
                                   const void *page, size_t length);

/* entries.c */

enum vault_status vault_load_folder(struct vault *vault, uint64_t number,
                                    struct vault_inode *folder);
enum vault_status vault_find_place(struct vault *vault, uint64_t folder, const char *name,
                                   struct vault_place *place);
void vault_store_entry(struct vault *vault, struct vault_place *place,
                       const struct vault_inode *inode);
void vault_remove_entry(struct vault *vault, const struct vault_place *place);

#endif
