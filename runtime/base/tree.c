/* SPDX-License-Identifier: BSD-2-Clause */
/* A treap. A branch's rank comes from its address, so no choice of keys can unbalance it. */
#include "runtime/base/tree.h"

static uint64_t rank(const struct branch *branch)
{
    uint64_t mixed = (uintptr_t)branch * 0x9E3779B97F4A7C15;

    return (mixed ^ mixed >> 32) * 0x9E3779B97F4A7C15;
}

static bool precedes(const struct branch *left, const struct branch *right)
{
    return left->key != right->key ? left->key < right->key : (uintptr_t)left < (uintptr_t)right;
}

void tree_insert(struct tree *tree, struct branch *branch, uint64_t key)
{
    struct branch **place = &tree->root;
    struct branch **left = &branch->left;
    struct branch **right = &branch->right;

    branch->key = key;
    while (*place && rank(*place) > rank(branch))
        place = precedes(branch, *place) ? &(*place)->left : &(*place)->right;
    for (struct branch *rest = *place; rest;) {
        if (precedes(rest, branch)) {
            *left = rest;
            left = &rest->right;
            rest = rest->right;
        } else {
            *right = rest;
            right = &rest->left;
            rest = rest->left;
        }
    }
    *left = *right = NULL;
    *place = branch;
}

void tree_remove(struct tree *tree, const struct branch *branch)
{
    struct branch **place = &tree->root;
    struct branch *left = branch->left;
    struct branch *right = branch->right;

    while (*place != branch)
        place = precedes(branch, *place) ? &(*place)->left : &(*place)->right;
    while (left && right) {
        if (rank(left) > rank(right)) {
            *place = left;
            place = &left->right;
            left = left->right;
        } else {
            *place = right;
            place = &right->left;
            right = right->left;
        }
    }
    *place = left ? left : right;
}

struct branch *tree_find(const struct tree *tree, uint64_t key)
{
    struct branch *branch = tree->root;

    while (branch && branch->key != key)
        branch = key < branch->key ? branch->left : branch->right;
    return branch;
}

struct branch *tree_at_least(const struct tree *tree, uint64_t key)
{
    struct branch *found = NULL;

    for (struct branch *branch = tree->root; branch;)
        branch = branch->key >= key ? (found = branch)->left : branch->right;
    return found;
}

struct branch *tree_at_most(const struct tree *tree, uint64_t key)
{
    struct branch *found = NULL;

    for (struct branch *branch = tree->root; branch;)
        branch = branch->key <= key ? (found = branch)->right : branch->left;
    return found;
}

struct branch *tree_after(const struct tree *tree, const struct branch *branch)
{
    struct branch *found = NULL;

    for (struct branch *next = tree->root; next;)
        next = precedes(branch, next) ? (found = next)->left : next->right;
    return found;
}
