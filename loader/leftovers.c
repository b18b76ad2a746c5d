/* SPDX-License-Identifier: BSD-2-Clause */
/* A reset keeps RAM, and the firmware can cause one at any time. Assumption 10 keeps the table. */
#include "loader/loader.h"
#include "loader/pieces.h"
#include "monitor/cache.h"
#include "monitor/enclave/table.h"

/*
 * Nothing shows how much of the initramfs or the next stage the stage before has really written,
 * so only the trimmed tree is spared. True if an enclave lay under one of those two.
 */
static bool wipe_enclaves(const void *tree)
{
    struct range spared = {(uint64_t)tree, fdt_totalsize(tree)};
    struct range loaded[] = {tree_initial_disk(tree), {platform.next_stage, NEXT_STAGE_ROOM}};
    bool has_spoiled = false;
    struct range piece;

    for (size_t i = 0; i < ENCLAVES; i++) {
        const struct enclave *enclave = &enclave_table.enclaves[i];
        struct range footprint = enclave_footprint(enclave);

        if (enclave->state == ENCLAVE_FREE || !platform_is_host_ram(footprint))
            continue;
        has_spoiled |= range_overlaps_any(footprint, loaded, 2);
        while (next_piece(&piece, &footprint, &spared, 1))
            cache_wipe(piece);
    }
    /* The lines of the tree itself may not have reached RAM yet. */
    cache_flush(spared);
    return has_spoiled;
}

void leftovers_wipe(const void *tree)
{
    bool has_spoiled = enclave_table.magic == ENCLAVE_TABLE_MAGIC && wipe_enclaves(tree);
    uint64_t last_boot_seed = enclave_table.last_boot_seed;

    cache_wipe(
        (struct range){platform.basis.window + image_start.size, WINDOW_SIZE - image_start.size});
    enclave_table.magic = ENCLAVE_TABLE_MAGIC;
    enclave_table.last_boot_seed = last_boot_seed;
    cache_flush((struct range){(uint64_t)&enclave_table, sizeof(enclave_table)});
    if (!has_spoiled)
        return;
    log_warning("wiping an enclave may have spoiled the next stage or its initramfs");
    reset_machine(tree);
}
