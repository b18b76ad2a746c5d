/* SPDX-License-Identifier: BSD-2-Clause */
/* The device's secrets, as the stage before hands them over, so that the image need hold none. */
#include "loader/loader.h"
#include "monitor/cache.h"

/* The Open Profile for DICE's handover, in CBOR: {1: CDI_Attest, 2: CDI_Seal, ? 3: a chain}. */
struct handover {
    uint8_t map;
    struct {
        uint8_t key;
        uint8_t type[2];
        uint8_t value[SEED_SIZE];
    } entries[2];
};

#define CBOR_MAP   0xA0
#define CBOR_BYTES 0x58

static bool is_well_formed(const struct handover *handover)
{
    for (uint8_t i = 0; i < 2; i++)
        if (handover->entries[i].key != i + 1 || handover->entries[i].type[0] != CBOR_BYTES ||
            handover->entries[i].type[1] != SEED_SIZE ||
            memcmp(handover->entries[i].value, (uint8_t[SEED_SIZE]){0}, SEED_SIZE) == 0)
            return false;
    return handover->map == CBOR_MAP + 2 || handover->map == CBOR_MAP + 3;
}

/* The stage before writes it anew at each boot, and keeps no copy: assumption 12. */
void handover_take(struct device_secrets *device, const void *tree)
{
    int node = fdt_node_offset_by_compatible(tree, -1, HANDOVER_COMPATIBLE);

    if (node < 0)
        log_halt("the image needs a handover, but the device tree has no " HANDOVER_COMPATIBLE);

    struct range range = tree_first_reg(tree, node);
    const struct handover *handover = (void *)range.base;

    if (range.size < sizeof(*handover) ||
        range_overlaps(range, (struct range){platform.basis.window, WINDOW_SIZE}) ||
        range_overlaps(range, (struct range){(uint64_t)tree, fdt_totalsize(tree)}))
        log_halt("the handover at 0x%lx is too small, or lies in the monitor or the device tree",
                 range.base);

    bool is_usable = is_well_formed(handover);

    memcpy(device->identity, handover->entries[0].value, SEED_SIZE);
    memcpy(device->sealing, handover->entries[1].value, SEED_SIZE);
    cache_wipe(range);
    if (!is_usable)
        log_halt("the handover at 0x%lx does not hold CDI_Attest and CDI_Seal", range.base);
}
