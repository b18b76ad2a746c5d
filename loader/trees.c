/* SPDX-License-Identifier: BSD-2-Clause */
/* The device trees of the firmware and of the host. */
#include "lib/machine/tree.h"
#include "loader/loader.h"
#include "loader/pieces.h"

/* The host's tree grows in place, as it would under OpenSBI. */
#define TREE_GROWTH 0x1000

static int must(int result)
{
    if (result < 0)
        log_halt("the device tree cannot be edited: libfdt's error %lu", (uint64_t)-result);
    return result;
}

static void copy_for_firmware(const void *tree)
{
    void *copy = (void *)(platform.basis.window + MONITOR_DATA_OFFSET - FIRMWARE_TREE_SIZE);

    /* Firmware grows its tree too. */
    if (fdt_totalsize(tree) > FIRMWARE_TREE_SIZE - 2 * TREE_GROWTH)
        log_halt("the device tree is larger than %lu bytes",
                 (uint64_t)FIRMWARE_TREE_SIZE - 2UL * TREE_GROWTH);
    memcpy(copy, tree, fdt_totalsize(tree));
    fdt_nop_property(copy, fdt_path_offset(copy, "/chosen"), "rng-seed");
    fdt_nop_property(copy, fdt_path_offset(copy, "/chosen"), "kaslr-seed");
    platform.firmware_tree = (uint64_t)copy;
}

static void append_reg(void *tree, int parent, int node, struct range range)
{
    must(fdt_appendprop_addrrange(tree, parent, node, "reg", range.base, range.size));
}

static int find_reserved_memory(void *tree)
{
    int node = fdt_subnode_offset(tree, 0, "reserved-memory");

    if (node >= 0)
        return node;
    node = must(fdt_add_subnode(tree, 0, "reserved-memory"));
    must(fdt_setprop_u32(tree, node, "#address-cells", fdt_address_cells(tree, 0)));
    must(fdt_setprop_u32(tree, node, "#size-cells", fdt_size_cells(tree, 0)));
    must(fdt_setprop_empty(tree, node, "ranges"));
    return node;
}

static int reserve(void *tree, const char *name, struct range range)
{
    int parent = find_reserved_memory(tree);
    int node = must(fdt_add_subnode(tree, parent, name));

    append_reg(tree, parent, node, range);
    must(fdt_setprop_empty(tree, node, "no-map"));
    return node;
}

/* Linux spends memory, and time at boot, on each page that a memory node lists. */
static void cut_from_memory(void *tree, int node, struct range pool)
{
    struct range banks[RAM_RANGES_MAX + 1];
    struct range piece;
    int count = 0;

    while (count <= RAM_RANGES_MAX && tree_reg(&banks[count], tree, node, count))
        count++;
    if (count > RAM_RANGES_MAX)
        return;
    must(fdt_setprop_empty(tree, node, "reg"));
    for (int i = 0; i < count; i++)
        while (next_piece(&piece, &banks[i], &pool, 1))
            append_reg(tree, 0, node, piece);
}

static bool belongs_to_module(const void *tree, int node, const struct machine *machine)
{
    struct range range;

    if (platform.compartment_count == 1 || !tree_reg(&range, tree, node, 0))
        return false;
    for (unsigned module = 1; module < platform.compartment_count; module++)
        for (size_t i = 0; i < IMAGE_GRANTS_MAX; i++)
            if (range_overlaps(range, machine_grants(machine, &image_start.config, module)[i]))
                return true;
    return false;
}

static bool is_machine_level(const void *tree, int node)
{
    return (tree_lists(tree, node, "compatible", "riscv,aplic") ||
            tree_lists(tree, node, "compatible", "riscv,imsics")) &&
           tree_targets_machine_mode(tree, node);
}

/* Linux would take its features for those of the whole machine. */
static bool is_parked_core(const void *tree, int node)
{
    return tree_lists(tree, node, "device_type", "cpu") &&
           !hart_find(tree_number(tree, node, "reg", UINT64_MAX));
}

void trees_prepare(void *tree, const struct machine *machine)
{
    struct range grown = {(uint64_t)tree, fdt_totalsize(tree) + TREE_GROWTH};

    copy_for_firmware(tree);
    if (!platform_is_host_ram(tree_pages(grown)))
        log_halt("the device tree, at 0x%lx, has no room to grow", grown.base);
    must(fdt_open_into(tree, tree, (int)grown.size));

    struct range pool = pool_place(tree);

    tree_for_each_node (node, tree) {
        if (is_machine_level(tree, node) || is_parked_core(tree, node) ||
            belongs_to_module(tree, node, machine))
            must(fdt_setprop_string(tree, node, "status", "disabled"));
        if (tree_lists(tree, node, "device_type", "memory"))
            cut_from_memory(tree, node, pool);
    }
    if (pool.size != 0)
        must(fdt_setprop_string(tree, reserve(tree, "dorami-pool", pool), "compatible",
                                "dorami,pool"));
    reserve(tree, "dorami-monitor", (struct range){platform.basis.window, WINDOW_SIZE});
    platform.host_tree = grown.base;
}
