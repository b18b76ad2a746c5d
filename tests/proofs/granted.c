/* SPDX-License-Identifier: BSD-2-Clause */
/* Theorem 2, for the grants that the loader accepts: each is one compartment's, and not memory. */
#include "lib/layout.h"

/* The firmware and three modules. */
#undef COMPARTMENTS_MAX
#define COMPARTMENTS_MAX 4

#include "lib/machine/grants.c" /* NOLINT(bugprone-suspicious-include): to take that bound */
#include "tests/proofs/one_byte.h"
#include "tests/proofs/refusal.h"

static struct image_header header;
static struct machine machine;
static struct view_basis basis;
static unsigned viewer;

THEOREM(a_common_byte_is_refused)
{
    struct range grant = {any_word(), any_word()};
    struct range list[HIDDEN_MAX];
    size_t count = any_below(HIDDEN_MAX + 1);

    make_any(list);
    byte = any_word();
    refuse_overlap(grant, list, count, "");
    for (size_t i = 0; i < HIDDEN_MAX; i++)
        prove(i >= count || !has(grant) || !has(list[i]));
    can_happen(count == HIDDEN_MAX && has(list[0]));
}

/* The product only compares these ranges. So below, one bit stands for "it holds the byte". */
static bool is_marked(struct range range)
{
    return range.base & 1;
}

static bool any_is_marked(const struct range *ranges, size_t from, size_t end)
{
    bool found = false;

    for (size_t i = from; i < end; i++)
        found |= is_marked(ranges[i]);
    return found;
}

void refuse_as_proved(struct range grant, const struct range *list, size_t count, const char *what);
void refuse_as_proved(struct range grant, const struct range *list, size_t count, const char *what)
{
    (void)what;
    prove(count <= HIDDEN_MAX);
    /* A mark says nothing of a size, so each list must be the loader's own, or the whole window. */
    prove(__CPROVER_same_object(list, &header) || __CPROVER_same_object(list, &machine) ||
          __CPROVER_same_object(list, &basis) || (count == 1 && list->size == WINDOW_SIZE));
    assume(!(is_marked(grant) & any_is_marked(list, 0, count)));
}

/* compartment_views.c has the view. */
bool view_for_compartment(struct view *view, const struct view_basis *given,
                          const struct image_place *place,
                          const struct range grants[IMAGE_GRANTS_MAX])
{
    prove(given == &basis && place == &header.places[viewer]);
    prove(grants == machine_grants(&machine, &header.config, viewer));
    *view = (struct view){0};
    return true;
}

static void check_grants(uint64_t first_size)
{
    struct view view;
    bool is_granted = false;

    make_any(basis), make_any(machine), make_any(header);
    header.config.rights[FIRMWARE_COMPARTMENT].grants[0].size = first_size;

    bool is_forbidden = is_marked((struct range){basis.window, WINDOW_SIZE}) |
                        any_is_marked(machine.ram, 0, RAM_RANGES_MAX) |
                        any_is_marked(basis.hidden, HIDDEN_BUS_MASTERS, HIDDEN_MAX);
    bool is_closed_to_modules = any_is_marked(basis.hidden, 0, HIDDEN_DMA_TABLES);

    for (viewer = 0; viewer < COMPARTMENTS_MAX; viewer++) {
        const struct range *grants = machine_grants(&machine, &header.config, viewer);

        machine_compartment_view(&view, &machine, &basis, &header, viewer);
        for (size_t i = 0; i < IMAGE_GRANTS_MAX; i++) {
            prove(implies(is_marked(grants[i]), !(is_granted | is_forbidden)));
            is_granted |= is_marked(grants[i]);
        }
        is_forbidden |= is_closed_to_modules;
    }
    can_happen(is_marked(header.config.rights[COMPARTMENTS_MAX - 1].grants[IMAGE_GRANTS_MAX - 1]));
}

/* The first size decides whether the firmware has grants of its own, or the machine's. */
THEOREM(grants_lie_apart)
{
    if (any_bool())
        check_grants(0);
    else
        check_grants(PAGE_SIZE);
}
