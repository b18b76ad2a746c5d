/* SPDX-License-Identifier: BSD-2-Clause */
#include "lib/views/compartment_view.h"

enum {
    ENTRY_CODE_BASE = ENTRY_FIRST_FREE,
    ENTRY_CODE,
    ENTRY_DATA,
    ENTRY_FIRST_GRANT
};

static void put_top(struct view *view, const struct view_basis *basis, unsigned entry,
                    uint32_t offset, enum permission permission)
{
    view->addresses[entry] = (basis->window + offset) >> 2;
    view->config.entries[entry] = (basis->unprotected ? NO_ACCESS : permission) | PMP_TOR;
}

bool view_for_compartment(struct view *view, const struct view_basis *basis,
                          const struct image_place *place,
                          const struct range grants[IMAGE_GRANTS_MAX])
{
    struct range port = {basis->window + place->port, PAGE_SIZE};
    unsigned below_port = ENTRY_FIRST_GRANT;
    unsigned above_port = ENTRY_PORT + 1;
    unsigned timer = basis->entry_count - 2;

    /* The monitor's two addresses stay, so that one write to pmpcfg0 brings it back. */
    view_for_monitor(view, basis);
    view->config = (union view_config){0};

    view_put(view, basis, ENTRY_HOLE, port, NO_ACCESS);
    view->addresses[ENTRY_CODE_BASE] = (basis->window + place->start) >> 2;
    put_top(view, basis, ENTRY_CODE, place->data, MACHINE_CODE);
    put_top(view, basis, ENTRY_DATA, place->end, MACHINE_DATA);
    view_put(view, basis, ENTRY_PORT, port, MACHINE_CODE);

    /* Those of two entries first, so that none is left with one entry on each side of the port. */
    for (unsigned cost = 2; cost > 0 && !basis->unprotected; cost--) {
        for (size_t i = 0; i < IMAGE_GRANTS_MAX; i++) {
            unsigned *next = below_port + cost <= ENTRY_PORT ? &below_port : &above_port;

            if (view_cost(grants[i]) != cost)
                continue;
            /* The host has its timer in that entry, so the two can share it. */
            if (cost == 1 && grants[i].base == basis->hidden[HIDDEN_TIMER].base &&
                above_port <= timer && !view->config.entries[timer]) {
                view_put(view, basis, timer, grants[i], MACHINE_DATA);
                continue;
            }
            *next += *next == timer && view->config.entries[timer];
            if (*next + cost > basis->entry_count)
                return false;
            *next = view_put(view, basis, *next, grants[i], MACHINE_DATA);
        }
    }
    return true;
}
