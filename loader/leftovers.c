/* SPDX-License-Identifier: BSD-2-Clause */
/* A reset keeps RAM, and the firmware can cause one at any time. */
#include "lib/machine/tree.h"
#include "lib/wipe.h"
#include "loader/loader.h"
#include "loader/pieces.h"
#include "monitor/enclave/table.h"

static void wipe_enclaves(const void *tree)
{
    /* What the previous stage has just written. */
    struct range fresh[] = {{(uint64_t)tree, fdt_totalsize(tree)}, tree_initial_disk(tree)};
    struct range piece;

    for (size_t i = 0; i < ENCLAVES; i++) {
        const struct enclave *enclave = &enclave_table.enclaves[i];
        struct range footprint = enclave_footprint(enclave);

        if (enclave->state != ENCLAVE_FREE && platform_is_host_ram(footprint))
            while (next_piece(&piece, &footprint, fresh, 2))
                wipe((void *)piece.base, piece.size);
    }
}

void leftovers_wipe(const void *tree)
{
    if (enclave_table.magic == ENCLAVE_TABLE_MAGIC)
        wipe_enclaves(tree);
    wipe((void *)(platform.basis.window + image_start.size), WINDOW_SIZE - image_start.size);
    enclave_table.magic = ENCLAVE_TABLE_MAGIC;
}
