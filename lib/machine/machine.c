/* SPDX-License-Identifier: BSD-2-Clause */
/* RAM and harts. The tree is trusted to be true and complete: assumption 13. */
#include "lib/machine/machine.h"

/* Neighbours merge, which saves PMP entries and lets an enclave span two sockets' RAM. */
void machine_add_range(struct range *list, size_t capacity, struct range range, const char *what)
{
    if (range.size == 0)
        return;
    for (size_t i = 0; i < capacity; i++) {
        if (list[i].size != 0 && list[i].base <= range_end(range) &&
            range.base <= range_end(list[i])) {
            range = range_hull(range, list[i]);
            list[i] = (struct range){0};
        }
    }
    for (size_t i = 0; i < capacity; i++) {
        if (list[i].size == 0) {
            list[i] = range;
            return;
        }
    }
    machine_refuse("the device tree has more than %lu ranges of %s", capacity, what);
}

static void lower_to(uint64_t *least, uint64_t block)
{
    bool is_possible = block >= sizeof(uint64_t) && PAGE_SIZE % block == 0;

    if (!is_possible || block < *least)
        *least = is_possible ? block : 0;
}

static void read_core(struct machine *machine, const void *tree, int node)
{
    machine->core_count++;
    if (!fdt_getprop(tree, node, "mmu-type", NULL) ||
        tree_lists(tree, node, "mmu-type", "riscv,none"))
        return;
    if (machine->hart_count == HARTS_MAX)
        machine_refuse("the machine has more than %lu harts", (uint64_t)HARTS_MAX);

    lower_to(&machine->flush_block, tree_number(tree, node, "riscv,cbom-block-size", 0));
    lower_to(&machine->zero_block, tree_number(tree, node, "riscv,cboz-block-size", 0));

    int controller = fdt_subnode_offset(tree, node, "interrupt-controller");

    machine->harts[machine->hart_count++] = (struct machine_hart){
        .id = tree_number(tree, node, "reg", UINT64_MAX),
        .controller = tree_number(tree, controller, "phandle", 0),
    };
}

static void reserve(struct machine *machine, uint64_t base, uint64_t size)
{
    if (base < PHYSICAL_LIMIT)
        machine_add_range(machine->reserved, RESERVED_RANGES_MAX,
                          (struct range){base, size < PHYSICAL_LIMIT ? size : PHYSICAL_LIMIT},
                          "reserved memory");
}

static void read_reserved(struct machine *machine, const void *tree)
{
    int parent = fdt_subnode_offset(tree, 0, "reserved-memory");
    struct range range;

    for (int i = 0; i < fdt_num_mem_rsv(tree); i++)
        if (fdt_get_mem_rsv(tree, i, &range.base, &range.size) == 0)
            reserve(machine, range.base, range.size);
    if (parent < 0)
        return;
    /* Linux would ignore all of it, and its nodes would have no place here. */
    if (!fdt_getprop(tree, parent, "ranges", NULL))
        machine_refuse("the device tree's /reserved-memory lacks the property `ranges`");
    for (int node = fdt_first_subnode(tree, parent); node >= 0; node = fdt_next_subnode(tree, node))
        for (int i = 0; tree_is_enabled(tree, node) && tree_reg(&range, tree, node, i); i++)
            reserve(machine, range.base, range.size);
}

void machine_read(struct machine *machine, bool guard_dma)
{
    const void *tree = machine->tree;
    struct range range;

    machine->flush_block = machine->zero_block = PAGE_SIZE;
    tree_for_each_node (node, tree) {
        if (tree_lists(tree, node, "device_type", "cpu") && tree_is_enabled(tree, node))
            read_core(machine, tree, node);
        if (tree_lists(tree, node, "device_type", "memory") && tree_is_enabled(tree, node))
            for (int i = 0; tree_reg(&range, tree, node, i); i++)
                machine_add_range(machine->ram, RAM_RANGES_MAX, range, "RAM");
    }
    if (machine->hart_count == 0)
        machine_refuse("the device tree lists no hart with an MMU");
    read_reserved(machine, tree);
    machine_read_devices(machine);
    if (guard_dma)
        machine_hide_bus_masters(machine);
    for (size_t i = 0; i < HIDDEN_MAX; i++)
        if (range_overlaps_any(machine->hidden[i], machine->ram, RAM_RANGES_MAX))
            machine_refuse("the machine-level devices at 0x%lx:0x%lx have RAM among them",
                           machine->hidden[i].base, machine->hidden[i].size);
}
