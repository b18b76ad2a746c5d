/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * What the DMA guard closes. A device tree does not say which devices write memory, so each is
 * taken to, unless the settings know better or an IOMMU covers it: assumption 16.
 */
#include "lib/machine/machine.h"

/* Each entry of the property has `step` cells, and names its IOMMU in cell `first`. */
static bool names_only_iommus(const struct machine *machine, int node, const char *property,
                              int first, int step)
{
    int size;
    const fdt32_t *cells = fdt_getprop(machine->tree, node, property, &size);

    if (!cells || size == 0 || size % (4 * step) != 0)
        return false;
    for (int at = first; at < size / 4; at += step) {
        int iommu = fdt_node_offset_by_phandle(machine->tree, fdt32_ld(&cells[at]));

        if (machine_identify(machine, iommu)->role != ROLE_IOMMU)
            return false;
    }
    return true;
}

static void hide(struct machine *machine, int node)
{
    struct range range;

    for (int i = 0; tree_reg(&range, machine->tree, node, i); i++)
        if (!range_overlaps_any(range, machine->ram, RAM_RANGES_MAX))
            machine_add_range(&machine->hidden[HIDDEN_BUS_MASTERS], HIDDEN_MAX - HIDDEN_BUS_MASTERS,
                              tree_pages(range),
                              "IOMMUs and devices that may do DMA without one; `dorami inspect "
                              "--dtb` lists them, for --trust-device");
}

void machine_hide_bus_masters(struct machine *machine)
{
    const void *tree = machine->tree;
    bool has_iommu = false;

    tree_for_each_node (node, tree)
        has_iommu |= machine_identify(machine, node)->role == ROLE_IOMMU;
    if (!has_iommu)
        machine_refuse("the image guards against DMA, but the device tree has no RISC-V IOMMU");
    tree_for_each_node (node, tree) {
        if (machine_identify(machine, node)->role == ROLE_IOMMU) {
            tree_first_reg(tree, node);
            hide(machine, node);
        } else if (machine_is_loose_master(machine, node)) {
            /* Its devices may have been given addresses that the tree does not show. */
            if (tree_lists(tree, node, "device_type", "pci"))
                machine_refuse("no IOMMU covers the PCI bridge %s; see --trust-device",
                               fdt_get_name(tree, node, NULL));
            hide(machine, node);
        }
    }
}

bool machine_is_loose_master(const struct machine *machine, int node)
{
    return machine_identify(machine, node)->role == ROLE_UNKNOWN &&
           !tree_lists(machine->tree, node, "device_type", "memory") &&
           !names_only_iommus(machine, node, "iommus", 0, 2) &&
           !names_only_iommus(machine, node, "iommu-map", 1, 4);
}
