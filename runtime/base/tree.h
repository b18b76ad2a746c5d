/* SPDX-License-Identifier: BSD-2-Clause */
/* An ordered set whose branches lie inside its members. Keys may repeat. All zero is empty. */
#ifndef RUNTIME_BASE_TREE_H
#define RUNTIME_BASE_TREE_H

#include "runtime/base/linux.h"

struct branch {
    uint64_t key;
    struct branch *left;
    struct branch *right;
};

struct tree {
    struct branch *root;
};

/* The body may remove `item`. */
#define TREE_EACH(item, tree, from, type, name)                                                    \
    for (type *item = CONTAINER(tree_at_least(tree, from), type, name), *item##_next;              \
         item && (item##_next = CONTAINER(tree_after(tree, &item->name), type, name), true);       \
         item = item##_next)

void tree_insert(struct tree *tree, struct branch *branch, uint64_t key);
void tree_remove(struct tree *tree, const struct branch *branch);

/* Each gives NULL if there is none. */
struct branch *tree_find(const struct tree *tree, uint64_t key);
struct branch *tree_at_least(const struct tree *tree, uint64_t key);
struct branch *tree_at_most(const struct tree *tree, uint64_t key);
struct branch *tree_after(const struct tree *tree, const struct branch *branch);

#endif
