/* SPDX-License-Identifier: BSD-2-Clause */
/* The device trees of the firmware and of the host. */
#include "loader/loader.h"
#include "loader/pieces.h"
#include "monitor/cache.h"

static int must(int result)
{
    if (result < 0)
        log_halt("the device tree cannot be edited: libfdt's error %lu", (uint64_t)-result);
    return result;
}

void trees_trim(void *tree)
{
    struct range claimed = {(uint64_t)tree, fdt_totalsize(tree)};
    int property;

    must(fdt_open_into(tree, tree, (int)claimed.size));
    must(fdt_pack(tree));
    cache_wipe(
        (struct range){claimed.base + fdt_totalsize(tree), claimed.size - fdt_totalsize(tree)});
    /* When libfdt adds a property, its padding keeps what lay there. */
    tree_for_each_node (node, tree) {
        fdt_for_each_property_offset(property, tree, node)
        {
            int size;
            uint8_t *value = (uint8_t *)fdt_getprop_by_offset(tree, property, NULL, &size);

            while (size % 4 != 0)
                value[size++] = 0;
        }
    }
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
static void cut_from_memory(void *tree, int node, struct range taken)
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
        while (next_piece(&piece, &banks[i], &taken, 1))
            append_reg(tree, 0, node, piece);
}

/* A device that PMP closes to the host, or that is a module's. Linux ignores the timers itself. */
static bool is_withheld(const struct machine *machine, int node)
{
    const struct range *hidden = &machine->hidden[HIDDEN_APLIC];
    unsigned count = HIDDEN_MAX - HIDDEN_APLIC;
    struct range range;

    /* Finding a node's place is slow, and most machines have nothing to withhold. */
    if (platform.compartment_count == 1 &&
        !range_overlaps_any((struct range){0, PHYSICAL_LIMIT}, hidden, count))
        return false;
    if (tree_try_reg(&range, machine->tree, node, 0) != TREE_FOUND)
        return false;
    for (unsigned module = 1; module < platform.compartment_count; module++)
        if (range_overlaps_any(range, image_start.config.rights[module].grants, IMAGE_GRANTS_MAX))
            return true;
    return range_overlaps_any(range, hidden, count);
}

/* Without Zicbom the monitor cannot reach RAM behind the caches, so the host must not either. */
static void hide_svpbmt(void *tree, int node, const char *property)
{
    static const char name[] = "svpbmt";
    int size;
    char *list = fdt_getprop_w(tree, node, property, &size);

    for (int at = 0; list && at + (int)sizeof(name) <= size; at++)
        if (memcmp(list + at, name, sizeof(name) - 1) == 0)
            list[at] = 'x';
}

/* Linux would take its features for those of the whole machine. */
static bool is_parked_core(const void *tree, int node)
{
    return tree_lists(tree, node, "device_type", "cpu") &&
           !hart_find(tree_number(tree, node, "reg", UINT64_MAX));
}

static void edit_node(void *tree, int node, const struct machine *machine, struct range taken)
{
    if (is_parked_core(tree, node) || is_withheld(machine, node))
        must(fdt_setprop_string(tree, node, "status", "disabled"));
    if (tree_lists(tree, node, "device_type", "memory") && tree_is_enabled(tree, node))
        cut_from_memory(tree, node, taken);
    if (!platform.has.zicbom) {
        hide_svpbmt(tree, node, "riscv,isa");
        hide_svpbmt(tree, node, "riscv,isa-extensions");
    }
    /* Linux would wait for the IOMMU's driver. */
    if (image_start.config.flags & IMAGE_GUARD_DMA) {
        fdt_nop_property(tree, node, "iommus");
        fdt_nop_property(tree, node, "iommu-map");
    }
}

void trees_prepare(void *tree, const struct machine *machine, struct range pool)
{
    struct range grown = {(uint64_t)tree, fdt_totalsize(tree) + TREE_GROWTH};
    struct range tables = platform.basis.hidden[HIDDEN_DMA_TABLES];

    copy_for_firmware(tree);
    if (!platform_is_host_ram(tree_pages(grown)))
        log_halt("the device tree, at 0x%lx, has no room to grow", grown.base);
    must(fdt_open_into(tree, tree, (int)grown.size));
    tree_for_each_node (node, tree)
        edit_node(tree, node, machine, (struct range){pool.base, pool.size + tables.size});
    if (pool.size != 0)
        must(fdt_setprop_string(tree, reserve(tree, "dorami-pool", pool), "compatible",
                                "dorami,pool"));
    if (tables.size != 0)
        reserve(tree, "dorami-iommu", tables);
    reserve(tree, "dorami-monitor", (struct range){platform.basis.window, WINDOW_SIZE});
    platform.host_tree = grown.base;
}
