/* SPDX-License-Identifier: BSD-2-Clause */
/* Small questions to a device tree. */
#ifndef LIB_MACHINE_TREE_H
#define LIB_MACHINE_TREE_H

#include <libfdt.h>

#include "lib/range.h"

#define tree_for_each_node(node, tree)                                                             \
    for (int node = 0; node >= 0; node = fdt_next_node(tree, node, NULL))

/* "reserved" counts: it says that the device works, but is the firmware's. */
bool tree_is_enabled(const void *tree, int node);

/* Whether a property is a list of strings that holds `text`. */
bool tree_lists(const void *tree, int node, const char *property, const char *text);

/* A property of one or two cells, or `otherwise`. */
uint64_t tree_number(const void *tree, int node, const char *property, uint64_t otherwise);

/* The node that the first cell of a property names, or a negative number. */
int tree_follow(const void *tree, int node, const char *property);

enum tree_place {
    TREE_ABSENT, /* no such entry, or the node's bus is not mapped into memory */
    TREE_FOUND,
    TREE_UNRESOLVED
};

/* One entry of `reg`, as the harts see it through each bus's `ranges`. It may be empty. */
enum tree_place tree_try_reg(struct range *range, const void *tree, int node, int index);

/* The same, for a step that guards something: it refuses the machine if it cannot tell. */
bool tree_reg(struct range *range, const void *tree, int node, int index);

/* The first entry, for a device that must have one. */
struct range tree_first_reg(const void *tree, int node);

/* The register that a syscon-reboot or syscon-poweroff node writes. */
bool tree_syscon_register(uint64_t *address, const void *tree, int node);

/* Where the previous stage has put the initramfs; may be empty. */
struct range tree_initial_disk(const void *tree);

/* The whole pages that hold a range. */
struct range tree_pages(struct range range);

/* Whether a device that is wired to the harts raises this interrupt on any. */
bool tree_raises(const void *tree, int node, uint32_t interrupt);

/* Whether an APLIC or IMSIC delivers to machine mode. Refuses one whose level cannot be told. */
bool tree_targets_machine_mode(const void *tree, int node);

/* The user of lib/machine defines it. Formats keep to %s, %lu and %lx. */
_Noreturn void machine_refuse(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
