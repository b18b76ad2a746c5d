/* SPDX-License-Identifier: BSD-2-Clause */
/* Resets that the loader itself asks for. */
#include "loader/loader.h"
#include "monitor/enclave/table.h"

extern _Atomic unsigned loader_found_locks;

void reset_machine(const void *tree)
{
    int node = fdt_node_offset_by_compatible(tree, -1, "syscon-reboot");
    uint64_t address;

    if (node < 0 || !tree_syscon_register(&address, tree, node))
        return;
    atomic_thread_fence(memory_order_seq_cst);
    *(volatile uint32_t *)address =
        tree_number(tree, node, "value", tree_number(tree, node, "mask", 0));
    hart_park();
}

/*
 * A reset must unlock all of PMP (assumption 9). QEMU 10.0's unlocks only as many entries as were
 * in use, counted from entry 0. So entry.S puts every entry to use on a hart that it finds locked.
 */
void reset_if_locks_are_stale(const void *tree)
{
    if (!atomic_load(&loader_found_locks) || enclave_table.reset_again == ENCLAVE_TABLE_MAGIC)
        return;
    enclave_table.reset_again = ENCLAVE_TABLE_MAGIC;
    log_line("PMP entries are locked, so the machine is reset once more");
    reset_machine(tree);
}
