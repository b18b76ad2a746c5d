/* SPDX-License-Identifier: BSD-2-Clause */
/* Small questions to a device tree. */
#ifndef LIB_MACHINE_TREE_H
#define LIB_MACHINE_TREE_H

#include <libfdt.h>

#include "lib/range.h"

#define tree_for_each_node(node, tree)                                                             \
    for (int node = 0; node >= 0; node = fdt_next_node(tree, node, NULL))

bool tree_is_enabled(const void *tree, int node);

/* Whether a property is a list of strings that holds `text`. */
bool tree_lists(const void *tree, int node, const char *property, const char *text);

/* A property of one or two cells, or `otherwise`. */
uint64_t tree_number(const void *tree, int node, const char *property, uint64_t otherwise);

/* One entry of `reg`. False if there is none, or if the node's bus translates addresses. */
bool tree_reg(struct range *range, const void *tree, int node, int index);

/* Where the previous stage has put the initramfs; may be empty. */
struct range tree_initial_disk(const void *tree);

/* The whole pages that hold a range. */
struct range tree_pages(struct range range);

/* Whether an interrupt controller delivers its interrupts to machine mode. */
bool tree_targets_machine_mode(const void *tree, int node);

#endif
