/* SPDX-License-Identifier: BSD-2-Clause */
#include "lib/machine/tree.h"

#include "lib/riscv.h"

#define DEPTH_MAX 8

bool tree_lists(const void *tree, int node, const char *property, const char *text)
{
    int size;
    const char *list = fdt_getprop(tree, node, property, &size);

    return list && fdt_stringlist_contains(list, size, text);
}

bool tree_is_enabled(const void *tree, int node)
{
    return !fdt_getprop(tree, node, "status", NULL) || tree_lists(tree, node, "status", "okay") ||
           tree_lists(tree, node, "status", "ok");
}

static uint64_t read_cells(const fdt32_t *cells, int count)
{
    uint64_t number = 0;

    for (int i = 0; i < count; i++)
        number = number << 32 | fdt32_ld(&cells[i]);
    return number;
}

uint64_t tree_number(const void *tree, int node, const char *property, uint64_t otherwise)
{
    int size;
    const fdt32_t *cells = fdt_getprop(tree, node, property, &size);

    return cells && (size == 4 || size == 8) ? read_cells(cells, size / 4) : otherwise;
}

/* The node's parent, or -1 if it or a bus above it translates addresses. One walk finds them all.
 */
static int find_direct_bus(const void *tree, int node)
{
    int path[DEPTH_MAX] = {0};
    int depth = 0;
    int size;

    for (int at = 0; at != node; at = fdt_next_node(tree, at, &depth)) {
        if (at < 0 || depth < 0)
            return -1;
        if (depth < DEPTH_MAX)
            path[depth] = at;
    }
    if (depth < 1 || depth > DEPTH_MAX)
        return -1;
    for (int level = 1; level < depth; level++)
        if (!fdt_getprop(tree, path[level], "ranges", &size) || size != 0)
            return -1;
    return path[depth - 1];
}

bool tree_reg(struct range *range, const void *tree, int node, int index)
{
    int size;
    const fdt32_t *cells = fdt_getprop(tree, node, "reg", &size);

    /* Finding a parent walks the tree, so first rule out what no entry of two cells fits. */
    if (!cells || size / 8 <= index)
        return false;

    int bus = find_direct_bus(tree, node);

    if (bus < 0)
        return false;

    int address_cells = fdt_address_cells(tree, bus);
    int size_cells = fdt_size_cells(tree, bus);
    int first = index * (address_cells + size_cells);

    if (address_cells < 1 || size_cells < 1 || first + address_cells + size_cells > size / 4)
        return false;
    range->base = read_cells(&cells[first], address_cells);
    range->size = read_cells(&cells[first + address_cells], size_cells);
    return range->size > 0 && range->base < PHYSICAL_LIMIT &&
           range->size < PHYSICAL_LIMIT - range->base;
}

struct range tree_initial_disk(const void *tree)
{
    int chosen = fdt_path_offset(tree, "/chosen");
    uint64_t start = tree_number(tree, chosen, "linux,initrd-start", 0);
    uint64_t end = tree_number(tree, chosen, "linux,initrd-end", 0);

    return (struct range){start, end > start ? end - start : 0};
}

struct range tree_pages(struct range range)
{
    uint64_t base = range.base / PAGE_SIZE * PAGE_SIZE;

    return (struct range){base, (range_end(range) - base + PAGE_SIZE - 1) / PAGE_SIZE * PAGE_SIZE};
}

bool tree_targets_machine_mode(const void *tree, int node)
{
    int size;
    const fdt32_t *cells = fdt_getprop(tree, node, "interrupts-extended", &size);

    /* An APLIC that sends messages has no wires to the harts; the root domain has children. */
    if (!cells)
        return fdt_getprop(tree, node, "riscv,children", NULL);
    return size >= 8 && fdt32_ld(&cells[1]) == IRQ_M_EXTERNAL;
}
