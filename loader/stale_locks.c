/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * A reset must unlock all of PMP. QEMU 10.0's unlocks only as many entries as were in use, counted
 * from entry 0. So entry.S puts every entry to use on a hart that it finds locked, and the loader
 * resets the machine once more.
 */
#include "lib/machine/tree.h"
#include "loader/loader.h"
#include "monitor/enclave/table.h"

extern _Atomic unsigned loader_found_locks;

void stale_locks_clear(const void *tree)
{
    if (!atomic_load(&loader_found_locks) || enclave_table.reset_again == ENCLAVE_TABLE_MAGIC)
        return;

    int node = fdt_node_offset_by_compatible(tree, -1, "syscon-reboot");
    int device = fdt_node_offset_by_phandle(tree, tree_number(tree, node, "regmap", 0));
    struct range range;

    if (!tree_reg(&range, tree, device, 0))
        return;
    enclave_table.reset_again = ENCLAVE_TABLE_MAGIC;
    atomic_thread_fence(memory_order_seq_cst);
    *(volatile uint32_t *)(range.base + tree_number(tree, node, "offset", 0)) =
        tree_number(tree, node, "value", 0);
    hart_park();
}
