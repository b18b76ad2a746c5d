/* SPDX-License-Identifier: BSD-2-Clause */
/* RAM and harts. */
#include "lib/machine/machine.h"

#include "lib/machine/tree.h"

/* Neighbours merge, which saves PMP entries and lets an enclave span two sockets' RAM. */
void machine_add_range(struct range *list, size_t capacity, struct range range, const char *what)
{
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

int machine_console(const void *tree)
{
    int size;
    const char *path = fdt_getprop(tree, fdt_path_offset(tree, "/chosen"), "stdout-path", &size);

    if (!path)
        return -1;

    const char *options = memchr(path, ':', size);

    return fdt_path_offset_namelen(tree, path, options ? options - path : (int)strnlen(path, size));
}

static void read_core(struct machine *machine, const void *tree, int node)
{
    machine->core_count++;
    if (!fdt_getprop(tree, node, "mmu-type", NULL) ||
        tree_lists(tree, node, "mmu-type", "riscv,none"))
        return;
    if (machine->hart_count == HARTS_MAX)
        machine_refuse("the machine has more than %lu harts", (uint64_t)HARTS_MAX);

    int controller = fdt_subnode_offset(tree, node, "interrupt-controller");

    machine->harts[machine->hart_count++] = (struct machine_hart){
        .id = tree_number(tree, node, "reg", UINT64_MAX),
        .controller = tree_number(tree, controller, "phandle", 0),
    };
}

void machine_read(struct machine *machine, const void *tree)
{
    struct range range;

    tree_for_each_node (node, tree) {
        if (!tree_is_enabled(tree, node))
            continue;
        if (tree_lists(tree, node, "device_type", "cpu"))
            read_core(machine, tree, node);
        if (tree_lists(tree, node, "device_type", "memory"))
            for (int i = 0; tree_reg(&range, tree, node, i); i++)
                machine_add_range(machine->ram, RAM_RANGES_MAX, range, "RAM");
    }
    if (machine->hart_count == 0)
        machine_refuse("the device tree lists no hart with an MMU");
    machine_read_devices(machine, tree);
}
