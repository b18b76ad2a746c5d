/* SPDX-License-Identifier: BSD-2-Clause */
/* A reset keeps RAM, and the firmware can cause one at any time. */
#include "lib/machine/tree.h"
#include "lib/wipe.h"
#include "loader/loader.h"
#include "monitor/enclave/table.h"

/* `fresh` is what the previous stage has just written, in the order of its addresses. */
static void wipe_around(struct range range, const struct range fresh[2])
{
    uint64_t from = range.base;

    for (size_t i = 0; i < 2; i++) {
        if (!range_overlaps(range, fresh[i]))
            continue;
        if (from < fresh[i].base)
            wipe((void *)from, fresh[i].base - from);
        from = range_end(fresh[i]);
    }
    if (from < range_end(range))
        wipe((void *)from, range_end(range) - from);
}

static void wipe_enclaves(const void *tree)
{
    int chosen = fdt_path_offset(tree, "/chosen");
    uint64_t disk_start = tree_number(tree, chosen, "linux,initrd-start", 0);
    uint64_t disk_end = tree_number(tree, chosen, "linux,initrd-end", 0);
    struct range fresh[2];
    bool disk_is_first = disk_start < (uint64_t)tree;

    fresh[disk_is_first] = (struct range){(uint64_t)tree, fdt_totalsize(tree)};
    fresh[!disk_is_first] =
        (struct range){disk_start, disk_end > disk_start ? disk_end - disk_start : 0};
    for (size_t i = 0; i < ENCLAVES; i++) {
        const struct enclave *enclave = &enclave_table.enclaves[i];
        struct range footprint = enclave_footprint(enclave->kind, enclave->memory);

        if (enclave->state != ENCLAVE_FREE && platform_is_host_ram(footprint))
            wipe_around(footprint, fresh);
    }
}

void leftovers_wipe(const void *tree)
{
    if (enclave_table.magic == ENCLAVE_TABLE_MAGIC)
        wipe_enclaves(tree);
    wipe((void *)(platform.basis.window + image_start.size), WINDOW_SIZE - image_start.size);
    enclave_table.magic = ENCLAVE_TABLE_MAGIC;
}
