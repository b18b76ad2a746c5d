/* SPDX-License-Identifier: BSD-2-Clause */
/* The device trees of the firmware and of the host. */
#include "lib/machine/tree.h"
#include "loader/loader.h"
#include "loader/pieces.h"

/* The host's tree grows in place, as it would under OpenSBI. */
#define TREE_GROWTH    0x1000
#define POOL_ALIGNMENT 0x200000UL

/* U-Boot hands Linux a copy of the tree, from the top of RAM or of the first 4 GiB. */
#define BOOT_LOADER_ROOM (32UL << 20)
#define LOW_MEMORY_END   (1UL << 32)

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

static void append_number(void *tree, int node, const char *property, uint64_t number, int cells)
{
    must(cells == 1 ? fdt_appendprop_u32(tree, node, property, number)
                    : fdt_appendprop_u64(tree, node, property, number));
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

static uint64_t pool_size(void)
{
    uint64_t ram = 0;

    for (size_t i = 0; i < RAM_RANGES_MAX; i++)
        ram += platform.ram[i].size;
    if (image_start.pool_size >= ram)
        log_halt("the pool of %lu MiB does not fit in %lu MiB of RAM", image_start.pool_size >> 20,
                 ram >> 20);
    return image_start.pool_size ? image_start.pool_size
                                 : ram / 16 * 5 / POOL_ALIGNMENT * POOL_ALIGNMENT;
}

/* Linux places the pool before it reserves its own device tree, so it must be told to avoid that.
 */
static void limit_pool(void *tree, int node, int address_cells, int size_cells)
{
    struct range piece;

    for (size_t i = 0; i < RAM_RANGES_MAX; i++) {
        struct range ram = platform.ram[i];
        struct range trees[] = {tree_pages((struct range){(uint64_t)tree, fdt_totalsize(tree)}),
                                {range_end(ram) - BOOT_LOADER_ROOM, BOOT_LOADER_ROOM},
                                {LOW_MEMORY_END - BOOT_LOADER_ROOM, BOOT_LOADER_ROOM}};

        while (next_piece(&piece, &ram, trees, 3)) {
            append_number(tree, node, "alloc-ranges", piece.base, address_cells);
            append_number(tree, node, "alloc-ranges", piece.size, size_cells);
        }
    }
}

static void reserve_memory(void *tree)
{
    int parent = find_reserved_memory(tree);
    int address_cells = fdt_address_cells(tree, parent);
    int size_cells = fdt_size_cells(tree, parent);
    int node = must(fdt_add_subnode(tree, parent, "dorami-pool"));

    /* The host chooses the pool's place, since it alone knows where its kernel and disk lie. */
    must(fdt_setprop_string(tree, node, "compatible", "dorami,pool"));
    append_number(tree, node, "size", pool_size(), size_cells);
    append_number(tree, node, "alignment", POOL_ALIGNMENT, address_cells);
    limit_pool(tree, node, address_cells, size_cells);
    must(fdt_setprop_empty(tree, node, "no-map"));

    node = must(fdt_add_subnode(tree, parent, "dorami-monitor"));
    append_number(tree, node, "reg", platform.basis.window, address_cells);
    append_number(tree, node, "reg", WINDOW_SIZE, size_cells);
    must(fdt_setprop_empty(tree, node, "no-map"));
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
    tree_for_each_node (node, tree)
        if (is_machine_level(tree, node) || is_parked_core(tree, node) ||
            belongs_to_module(tree, node, machine))
            must(fdt_setprop_string(tree, node, "status", "disabled"));
    reserve_memory(tree);
    platform.host_tree = grown.base;
}
