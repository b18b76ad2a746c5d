/* SPDX-License-Identifier: BSD-2-Clause */
/* Theorem 2, for the firmware and the modules. */
#include "tests/proofs/places.h"
#include "tests/proofs/whole_views.h"

static struct image_header header;
static struct machine machine;

/* Without the loader's checks of overlap, the theorem holds of more grants, the timer too. */
void allow_overlap(struct range grant, const struct range *list, size_t count, const char *what);
void allow_overlap(struct range grant, const struct range *list, size_t count, const char *what)
{
    (void)grant, (void)list, (void)count, (void)what;
}

/* In its view, after the SPEntry, and once the sally port has opened the monitor. */
THEOREM(a_compartment_reaches_its_own)
{
    struct range *grants = header.config.rights[1].grants;
    struct image_place place;
    struct view view;
    struct view monitor;

    choose_machine_and_devices();
    make_any(place);
    assume(is_in_order(place) && place.start >= MONITOR_CODE_SIZE &&
           place.end <= MONITOR_DATA_OFFSET);
    header.places[1] = place;
    for (size_t i = 0; i < IMAGE_GRANTS_MAX; i++)
        grants[i] = any_named_range();
    machine_compartment_view(&view, &machine, &basis, &header, 1);

    bool is_port = holds(in_window(place.port, PAGE_SIZE), byte);
    bool is_code = holds(in_window(place.start, place.data - place.start), byte);
    bool is_data = holds(in_window(place.data, place.end - place.data), byte);
    bool is_granted = any_holds_byte(grants, IMAGE_GRANTS_MAX);

    prove(rights_in(&view) == (is_port                 ? 0
                               : is_code               ? M_R | M_X
                               : is_data || is_granted ? M_R | M_W
                                                       : 0));
    prove(view.addresses[ENTRY_PORT] == napot_address(in_window(place.port, PAGE_SIZE)) &&
          view.config.entries[ENTRY_PORT] == (MACHINE_CODE | PMP_NAPOT));

    view.config.registers[0] = 0;

    unsigned left = rights_in(&view);

    prove(is_port ? left == (M_R | M_X) : left == 0 || (is_granted && left == (M_R | M_W)));

    put_count[ENTRY_MONITOR_CODE] = put_count[ENTRY_MONITOR_DATA] = 0;
    view_for_monitor(&monitor, &basis);
    view.config.registers[0] = monitor.config.registers[0];
    prove(rights_in(&view) == (left | rights_of_monitor()) && has_common_shape(&view));
    can_happen(is_granted && view.config.entries[VIEW_ENTRIES - 1] != 0);
}
