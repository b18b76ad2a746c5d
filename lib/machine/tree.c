/* SPDX-License-Identifier: BSD-2-Clause */
#include "lib/machine/tree.h"

#include "lib/riscv.h"

#define DEPTH_MAX 16

bool tree_lists(const void *tree, int node, const char *property, const char *text)
{
    int size;
    const char *list = fdt_getprop(tree, node, property, &size);

    return list && fdt_stringlist_contains(list, size, text);
}

bool tree_is_enabled(const void *tree, int node)
{
    return !fdt_getprop(tree, node, "status", NULL) || tree_lists(tree, node, "status", "okay") ||
           tree_lists(tree, node, "status", "ok") || tree_lists(tree, node, "status", "reserved");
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

int tree_follow(const void *tree, int node, const char *property)
{
    int size;
    const fdt32_t *cells = fdt_getprop(tree, node, property, &size);

    return cells && size >= 4 ? fdt_node_offset_by_phandle(tree, fdt32_ld(cells)) : -1;
}

/* The root and the buses above a node, in one walk. Gives their number, or 0. */
static int find_buses(int path[DEPTH_MAX], const void *tree, int node)
{
    int depth = 0;

    for (int at = 0; at != node; at = fdt_next_node(tree, at, &depth)) {
        if (at < 0 || depth < 0)
            return 0;
        if (depth < DEPTH_MAX)
            path[depth] = at;
    }
    return depth <= DEPTH_MAX ? depth : 0;
}

/* Takes a range from a bus's addresses to those of its parent. */
static enum tree_place translate(struct range *range, const void *tree, int bus, int parent)
{
    int size;
    const fdt32_t *cells = fdt_getprop(tree, bus, "ranges", &size);

    if (!cells || size == 0)
        return cells ? TREE_FOUND : TREE_ABSENT;

    int inner = fdt_address_cells(tree, bus);
    int outer = fdt_address_cells(tree, parent);
    int length = fdt_size_cells(tree, bus);
    int step = inner + outer + length;

    for (int at = 0; inner > 0 && outer > 0 && length > 0 && at + step <= size / 4; at += step) {
        uint64_t offset = range->base - read_cells(&cells[at], inner);
        uint64_t span = read_cells(&cells[at + inner + outer], length);

        if (offset <= range->base && offset < span && range->size <= span - offset) {
            range->base = read_cells(&cells[at + inner], outer) + offset;
            return TREE_FOUND;
        }
    }
    return TREE_UNRESOLVED;
}

enum tree_place tree_try_reg(struct range *range, const void *tree, int node, int index)
{
    int path[DEPTH_MAX] = {0};
    int size;
    const fdt32_t *cells = fdt_getprop(tree, node, "reg", &size);

    /* Finding a parent walks the tree, so first rule out what no entry of two cells fits. */
    if (!cells || size / 8 <= index)
        return TREE_ABSENT;

    int depth = find_buses(path, tree, node);
    int address_cells = depth > 0 ? fdt_address_cells(tree, path[depth - 1]) : -1;
    int size_cells = depth > 0 ? fdt_size_cells(tree, path[depth - 1]) : -1;
    int step = address_cells + size_cells;
    enum tree_place place = TREE_FOUND;

    if (address_cells < 0 || size_cells < 0)
        return TREE_UNRESOLVED;
    /* With three cells the address is in PCI's configuration space. */
    if (address_cells > 2 || size_cells == 0 || index * step >= size / 4)
        return TREE_ABSENT;
    if (size % (4 * step) != 0)
        return TREE_UNRESOLVED;
    cells += (ptrdiff_t)index * step;
    *range = (struct range){read_cells(cells, address_cells),
                            read_cells(cells + address_cells, size_cells)};
    while (--depth > 0 && place == TREE_FOUND)
        place = translate(range, tree, path[depth], path[depth - 1]);
    if (range->base >= PHYSICAL_LIMIT || range->size >= PHYSICAL_LIMIT - range->base)
        return TREE_UNRESOLVED;
    return place;
}

static _Noreturn void refuse_place(const void *tree, int node)
{
    machine_refuse("the device tree does not say where %s lies; check its reg, and the ranges of "
                   "each bus above it",
                   fdt_get_name(tree, node, NULL));
}

bool tree_reg(struct range *range, const void *tree, int node, int index)
{
    enum tree_place place = tree_try_reg(range, tree, node, index);

    if (place == TREE_UNRESOLVED)
        refuse_place(tree, node);
    return place == TREE_FOUND;
}

struct range tree_first_reg(const void *tree, int node)
{
    struct range range;

    if (!tree_reg(&range, tree, node, 0) || range.size == 0)
        refuse_place(tree, node);
    return range;
}

bool tree_syscon_register(uint64_t *address, const void *tree, int node)
{
    int syscon = tree_follow(tree, node, "regmap");
    uint64_t offset = tree_number(tree, node, "offset", 0);
    struct range range;

    if (tree_try_reg(&range, tree, syscon >= 0 ? syscon : fdt_parent_offset(tree, node), 0) !=
        TREE_FOUND)
        return false;
    *address = range.base + offset;
    return offset < range.size;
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

    if (range.size == 0)
        return range;
    return (struct range){base, (range_end(range) - base + PAGE_SIZE - 1) / PAGE_SIZE * PAGE_SIZE};
}

bool tree_raises(const void *tree, int node, uint32_t interrupt)
{
    int size;
    const fdt32_t *cells = fdt_getprop(tree, node, "interrupts-extended", &size);

    for (int at = 1; cells && at < size / 4; at += 2)
        if (fdt32_ld(&cells[at]) == interrupt)
            return true;
    return false;
}

bool tree_targets_machine_mode(const void *tree, int node)
{
    /* An APLIC that sends messages has no wires to the harts, but its IMSIC has. */
    int receiver = tree_follow(tree, node, "msi-parent");

    if (tree_raises(tree, node, IRQ_M_EXTERNAL) || tree_raises(tree, receiver, IRQ_M_EXTERNAL))
        return true;
    if (!tree_raises(tree, node, IRQ_S_EXTERNAL) && !tree_raises(tree, receiver, IRQ_S_EXTERNAL))
        machine_refuse("the device tree does not say which mode %s interrupts",
                       fdt_get_name(tree, node, NULL));
    return false;
}
