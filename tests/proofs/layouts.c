/* SPDX-License-Identifier: BSD-2-Clause */
/* Theorem 2, for accepted images: compartments lie apart, and grants are pages. */
#include "tests/proofs/places.h"
#include "tests/proofs/proof.h"

#include "lib/formats/image.c" /* NOLINT(bugprone-suspicious-include): for its static checks */

static struct image_header header;

uint64_t any_checksum(const struct image_header *unused);
uint64_t any_checksum(const struct image_header *unused)
{
    (void)unused;
    return any_word();
}

static bool places_passed;
static unsigned rights_passed;

const char *watch_places(const struct image_header *checked);
const char *watch_places(const struct image_header *checked)
{
    places_passed = checked == &header && any_bool();
    return places_passed ? NULL : "";
}

const char *watch_rights(const struct image_rights *rights, unsigned compartment);
const char *watch_rights(const struct image_rights *rights, unsigned compartment)
{
    prove(compartment == rights_passed && rights == &header.config.rights[compartment]);
    if (any_bool())
        return "";
    rights_passed++;
    return NULL;
}

THEOREM(an_accepted_image_has_passed_each_check)
{
    make_any(header);
    assume(!image_check(&header, any_word()));
    prove(places_passed && rights_passed == header.config.compartment_count);
    prove(rights_passed >= 1 && rights_passed <= COMPARTMENTS_MAX);
    can_happen(rights_passed == COMPARTMENTS_MAX);
}

THEOREM(grants_are_pages)
{
    struct image_rights rights;

    make_any(rights);
    assume(!check_rights(&rights, any_word()));
    for (size_t i = 0; i < IMAGE_GRANTS_MAX; i++)
        prove(rights.grants[i].size == 0 || is_pages(rights.grants[i]));
    can_happen(rights.grants[IMAGE_GRANTS_MAX - 1].size != 0);
}

/* The modules in their order, then the firmware. */
THEOREM(compartments_lie_apart)
{
    const struct image_place *places = header.places;

    make_any(header);
    for (unsigned count = 1; count <= COMPARTMENTS_MAX; count++) {
        header.config.compartment_count = count;
        if (any_bool() || check_places(&header))
            continue;
        prove(places[1 % count].start >= MONITOR_CODE_SIZE && places[0].end <= MONITOR_DATA_OFFSET);
        for (unsigned i = 0; i < count; i++)
            prove(is_in_order(places[i]) &&
                  (i == 0 || places[i].end <= places[(i + 1) % count].start));
        can_happen(count == COMPARTMENTS_MAX);
        return;
    }
}
